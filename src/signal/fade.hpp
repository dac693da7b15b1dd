#pragma once

#include <algorithm>
#include <cstddef>

namespace rondo {

/// A voice's gain is `max(left, 0) * scale`, and each sample takes `step` from `left`. Counting
/// whole frames makes the gain the same for any block size.
struct Fade {
    double left = 1;
    double scale = 1;
    double step = 0;

    /// Falls from the present gain to zero.
    void begin(std::size_t frames) {
        const double gain = std::max(left, 0.0) * scale;
        left = static_cast<double>(frames);
        scale = gain / std::max(left, 1.0);
        step = 1;
    }
};

} // namespace rondo
