#pragma once

#include <cmath>

namespace rondo {

/// A straight line that is counted back from its end, so that it arrives exactly.
struct Ramp {
    double target = 0;
    double slope = 0;

    [[nodiscard]] double before_end(double frames) const { return target - slope * frames; }

    /// Turns towards `value`, from where it is `frames_left` before its end.
    void aim(double value, double frames_left, double frames) {
        const double step = (value - before_end(frames_left)) / frames;
        *this = {value, std::isfinite(step) ? step : 0};
    }
};

} // namespace rondo
