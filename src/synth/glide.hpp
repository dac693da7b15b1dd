// A value on its way from one setting to another.
#pragma once

#include "synth/frames.hpp"

#include <algorithm>

namespace rondo {

/// No `now` is before the start.
struct Glide {
    double to = 0;
    double from = to;
    Frame start = 0;
    Frame frames = 0;

    [[nodiscard]] bool is_over(Frame now) const { return now - start >= frames || from == to; }
    [[nodiscard]] double linear_at(Frame now) const {
        return is_over(now) ? to : std::lerp(from, to, share_at(now));
    }
    /// For a frequency: a straight line in pitch.
    [[nodiscard]] double geometric_at(Frame now) const {
        return is_over(now) || !std::isnormal(to / from)
                   ? to
                   : from * std::pow(to / from, share_at(now));
    }

private:
    [[nodiscard]] double share_at(Frame now) const {
        return static_cast<double>(now - start) / static_cast<double>(frames);
    }
};

} // namespace rondo
