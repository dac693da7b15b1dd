// Interval arithmetic: it sizes delay lines, and proves that a loop has a delay.
#pragma once

#include "language/arithmetic.hpp"

#include <limits>

namespace rondo {

/// Every value of a signal lies in its range, but for NaN and what `min` or `max` makes of NaN.
struct Range {
    double lowest = -std::numeric_limits<double>::infinity();
    double highest = std::numeric_limits<double>::infinity();

    [[nodiscard]] bool is_point() const { return lowest == highest; }
    [[nodiscard]] bool contains(double value) const { return lowest <= value && value <= highest; }
    bool operator==(const Range&) const = default;
};

Range hull(const Range& a, const Range& b);
Range range_of(Arithmetic operation, const Range& a, const Range& b, const Range& c);

/// The whole numbers of samples that a length in `range` can come to.
Range whole_samples(const Range& range);

/// `length` as a whole number within `whole`. NaN gives the lowest.
inline double samples_within(double length, const Range& whole) {
    return compute(Arithmetic::min, compute(Arithmetic::max, std::floor(length), whole.lowest),
                   whole.highest);
}

Range range_of_freq(double rate);

} // namespace rondo
