#include "signal/range.hpp"

#include <algorithm>
#include <numbers>

namespace rondo {
namespace {

constexpr double pi = std::numbers::pi;

Range between(double a, double b) {
    return std::isnan(a) || std::isnan(b) ? Range{} : Range{std::min(a, b), std::max(a, b)};
}

Range at_ends(Arithmetic operation, const Range& a) {
    return between(compute(operation, a.lowest), compute(operation, a.highest));
}

Range at_corners(Arithmetic operation, const Range& a, const Range& b) {
    const auto corner = [operation](double x, double y) {
        const bool times_zero = operation == Arithmetic::multiply && (x == 0 || y == 0);
        return times_zero ? 0 : compute(operation, x, y);
    };
    return hull(between(corner(a.lowest, b.lowest), corner(a.lowest, b.highest)),
                between(corner(a.highest, b.lowest), corner(a.highest, b.highest)));
}

bool reaches(const Range& a, double phase, double period) {
    return phase + period * std::ceil((a.lowest - phase) / period) <= a.highest;
}

Range of_sinusoid(Arithmetic operation, const Range& a) {
    if (!(a.highest - a.lowest < 2 * pi)) {
        return {-1, 1};
    }
    const double crest = operation == Arithmetic::sin ? pi / 2 : 0;
    const Range ends = at_ends(operation, a);
    return {reaches(a, crest + pi, 2 * pi) ? -1 : ends.lowest,
            reaches(a, crest, 2 * pi) ? 1 : ends.highest};
}

Range magnitude(const Range& a) {
    const Range ends = at_ends(Arithmetic::abs, a);
    return {a.contains(0) ? 0 : ends.lowest, ends.highest};
}

Range of_power(const Range& base, const Range& exponent) {
    const bool is_whole = exponent.is_point() && std::floor(exponent.lowest) == exponent.lowest;
    if (is_whole && std::fmod(exponent.lowest, 2) == 0) {
        return at_corners(Arithmetic::power, magnitude(base), exponent);
    }
    const bool is_monotone =
        base.lowest >= 0 || (is_whole && (exponent.lowest > 0 || base.highest < 0));
    return is_monotone ? at_corners(Arithmetic::power, base, exponent) : Range{};
}

} // namespace

Range hull(const Range& a, const Range& b) {
    return {std::min(a.lowest, b.lowest), std::max(a.highest, b.highest)};
}

Range range_of(Arithmetic operation, const Range& a, const Range& b, const Range& c) {
    using enum Arithmetic;
    if (a.is_point() && (arity_of(operation) == 1 || (arity_of(operation) == 2 && b.is_point()))) {
        const double value = compute(operation, a.lowest, b.lowest);
        return between(value, value);
    }
    switch (operation) {
    case negate:
    case floor:
    case atan:
    case tanh:
    case exp:
        return at_ends(operation, a);
    case sqrt:
    case log:
        return at_ends(operation, {std::max(a.lowest, 0.0), a.highest});
    case abs:
        return magnitude(a);
    case frac:
        return std::floor(a.lowest) == std::floor(a.highest) ? at_ends(frac, a) : Range{0, 1};
    case sin:
    case cos:
        return of_sinusoid(operation, a);
    case tan:
        return a.highest - a.lowest < pi && !reaches(a, pi / 2, pi) ? at_ends(tan, a) : Range{};
    case add:
        return between(a.lowest + b.lowest, a.highest + b.highest);
    case subtract:
        return between(a.lowest - b.highest, a.highest - b.lowest);
    case multiply:
    case min:
    case max:
        return at_corners(operation, a, b);
    case divide:
        if (b.lowest == 0 && a.lowest > 0) {
            return between(a.lowest / b.highest, Range{}.highest);
        }
        return b.contains(0) ? Range{} : at_corners(divide, a, b);
    case power:
        return of_power(a, b);
    case less:
    case less_equal:
    case equal:
    case unequal:
        return {0, 1};
    case select:
        return a.is_point() ? (a.lowest != 0 ? b : c) : hull(b, c);
    }
    return {};
}

Range whole_samples(const Range& range) {
    return {std::max(0.0, std::floor(range.lowest)), std::max(0.0, std::floor(range.highest))};
}

Range range_of_freq(double rate) {
    return {8, std::min(13000.0, rate / 2)};
}

} // namespace rondo
