#include "studio/analysis/series_curves.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {

std::vector<double> coefficients_of(std::span<const ShownTerm> terms, series::Form form,
                                    std::size_t order, std::size_t pole) {
    std::vector<double> coefficients;
    double factorial = 1;
    for (const ShownTerm& term : terms.first(std::min(terms.size(), pole + order + 1))) {
        coefficients.push_back(form == series::Form::maclaurin ? term.value / factorial
                                                               : term.value);
        factorial *= static_cast<double>(std::max(coefficients.size(), pole + 1) - pole);
    }
    return coefficients;
}

double polynomial_at(std::span<const double> coefficients, double x) {
    double sum = 0;
    for (std::size_t n = coefficients.size(); n-- > 0;) {
        sum = sum * x + coefficients[n];
    }
    return sum;
}

double reach_of(std::span<const double> coefficients) {
    const auto first = static_cast<std::size_t>(
        std::ranges::find_if(coefficients, [](double c) { return c != 0; }) - coefficients.begin());
    double growth = 0;
    for (std::size_t n = std::max(first + 1, coefficients.size() / 2); n < coefficients.size();
         ++n) {
        growth = std::max(growth, std::pow(std::fabs(coefficients[n] / coefficients[first]),
                                           1 / static_cast<double>(n - first)));
    }
    return std::isnormal(growth) ? 1 / growth : 1;
}

} // namespace rondo
