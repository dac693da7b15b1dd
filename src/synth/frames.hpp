// Time as a count of samples.
#pragma once

#include <cmath>
#include <cstdint>

namespace rondo {

/// A count of frames, or a time counted in frames from the start.
using Frame = std::uint64_t;

inline Frame frames_in(double seconds, double rate) {
    constexpr double for_ever = 0x1p62;
    return static_cast<Frame>(std::round(std::fmin(std::fmax(seconds * rate, 0), for_ever)));
}

} // namespace rondo
