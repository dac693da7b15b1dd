#include "analysis/response.hpp"

#include "analysis/elimination.hpp"

#include <algorithm>
#include <numbers>
#include <valarray>

namespace rondo::analysis {
namespace {

using Complex = std::complex<double>;

constexpr std::size_t frequencies_at_once = 256;
constexpr int curve_points = 1500;

struct Gains {
    std::valarray<Complex> values;

    Gains& operator+=(const Gains& other) {
        values += other.values;
        return *this;
    }
    Gains operator*(const Gains& other) const { return {values * other.values}; }
    [[nodiscard]] Gains geometric_sum() const { return {Complex(1) / (Complex(1) - values)}; }
};

Gains gains_of(std::span<const series::Monomial> terms, std::span<const double> frequencies,
               double rate) {
    Gains gains{std::valarray<Complex>(frequencies.size())};
    for (const auto& [power, coefficient] : terms) {
        const double size = coefficient.to_double();
        const double turn = -2 * std::numbers::pi * static_cast<double>(power) / rate;
        for (std::size_t n = 0; n < frequencies.size(); ++n) {
            gains.values[n] += power == 0 ? size : size * std::polar(1.0, turn * frequencies[n]);
        }
    }
    return gains;
}

} // namespace

double ResponsePoint::degrees() const {
    return std::arg(gain) * 180 / std::numbers::pi;
}

std::vector<ResponsePoint> response_at(const LinearSystem& system, double rate,
                                       std::span<const double> frequencies) {
    const std::vector<VertexId> unknowns = unknowns_of(system);
    const auto ignore = [](const Gains&) {};
    std::vector<ResponsePoint> points;
    while (points.size() < frequencies.size()) {
        const std::span some = frequencies.subspan(
            points.size(), std::min(frequencies_at_once, frequencies.size() - points.size()));
        const std::optional<Gains> gains =
            Elimination<Gains>(system, unknowns, [&](const auto& terms) {
                return gains_of(terms, some, rate);
            }).run(ignore, ignore);
        for (std::size_t n = 0; n < some.size(); ++n) {
            points.push_back({some[n], gains ? gains->values[n] : 0});
        }
    }
    return points;
}

std::vector<ResponsePoint> response_curve(const LinearSystem& system, double rate,
                                          std::span<const Complex> poles) {
    std::vector<double> frequencies;
    for (int n = 0; n <= curve_points; ++n) {
        frequencies.push_back(lowest_plotted_hz * std::pow(0.49999 * rate / lowest_plotted_hz,
                                                           static_cast<double>(n) / curve_points));
    }
    std::vector<double> peaks;
    for (const Complex pole : poles) {
        const double hz = std::arg(pole) * rate / (2 * std::numbers::pi);
        if (hz > lowest_plotted_hz && pole.imag() > 0 && std::fabs(std::abs(pole) - 1) > 1e-12) {
            frequencies.insert(frequencies.end(),
                               {hz, peaks.empty() ? hz : (hz + peaks.back()) / 2});
            peaks.push_back(hz);
        }
    }
    std::ranges::sort(frequencies);
    std::vector<ResponsePoint> curve = response_at(system, rate, frequencies);
    std::erase_if(curve,
                  [](const ResponsePoint& point) { return !std::isfinite(std::abs(point.gain)); });
    return curve;
}

std::pair<double, double> decibel_range(std::span<const ResponsePoint> curve) {
    constexpr double step = 10;
    double highest = -300;
    double lowest = 300;
    for (const ResponsePoint& point : curve) {
        highest = std::max(highest, point.decibels());
        lowest = std::min(lowest, point.decibels());
    }
    const double top = step * std::ceil((highest + 2) / step);
    return {std::clamp(step * std::floor((lowest - 2) / step), top - 100, top - 20), top};
}

} // namespace rondo::analysis
