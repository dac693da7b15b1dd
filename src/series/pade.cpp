#include "series/pade.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::series {
namespace {

using Polynomial = std::vector<Coefficient>;

void trim(Polynomial& p) {
    while (!p.empty() && p.back().is_zero()) {
        p.pop_back();
    }
}

/// p -= factor x^shift q
void subtract(Polynomial& p, const Coefficient& factor, std::size_t shift, const Polynomial& q) {
    p.resize(std::max(p.size(), q.size() + shift));
    for (std::size_t k = 0; k < q.size(); ++k) {
        p[k + shift] = p[k + shift] - factor * q[k];
    }
    trim(p);
}

void divide(Ratio& ratio, const Coefficient& divisor) {
    for (Polynomial* side : {&ratio.numerator, &ratio.denominator}) {
        for (Coefficient& term : *side) {
            term = term / divisor;
        }
    }
}

} // namespace

/// Euclid's algorithm on x^count and f, stopped half way. Each remainder is its cofactor times f.
Ratio pade(const Series& f, std::size_t numerator_degree, std::size_t denominator_degree,
           CancelFlag cancel) {
    if (std::max(numerator_degree, denominator_degree) > highest_pade_degree) {
        throw SeriesError(
            fmt::format("a Padé approximant's degrees are at most {}", highest_pade_degree));
    }
    const std::size_t count = numerator_degree + denominator_degree + 1;
    f.compute(count, cancel);
    Ratio earlier{Polynomial(count + 1), {}};
    earlier.numerator.back() = 1;
    Ratio later{f.take(count), {1}};
    if (std::ranges::count(later.numerator, Coefficient::Kind::polynomial, &Coefficient::kind) >
        0) {
        throw SeriesError("a Padé approximant needs a series in one variable");
    }
    trim(later.numerator);
    while (later.numerator.size() > numerator_degree + 1) {
        divide(later, Coefficient(later.numerator.back())); // keeps the numbers short
        while (earlier.numerator.size() >= later.numerator.size()) {
            throw_if_raised(cancel);
            const std::size_t shift = earlier.numerator.size() - later.numerator.size();
            const Coefficient factor = earlier.numerator.back();
            subtract(earlier.numerator, factor, shift, later.numerator);
            subtract(earlier.denominator, factor, shift, later.denominator);
        }
        std::swap(earlier, later);
    }
    if (later.denominator.front().is_zero()) {
        throw SeriesError(
            fmt::format("this series has no Padé approximant of degrees {}/{}", numerator_degree,
                        denominator_degree),
            "no such ratio agrees with it that far; try a degree one higher or lower");
    }
    divide(later, Coefficient(later.denominator.front()));
    later.denominator.front() = 1; // exactly, among floats too
    return later;
}

} // namespace rondo::series
