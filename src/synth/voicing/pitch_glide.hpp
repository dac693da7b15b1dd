// Portamento: a straight line in pitch, and so an exponential curve in hertz.
#pragma once

#include "synth/frames.hpp"

namespace rondo {

struct PitchGlide {
    double to = 0; // Hz
    double from = to;
    Frame start = 0;
    Frame frames = 0;

    /// `offset` frames after `now`, which is not before the start.
    [[nodiscard]] double at(Frame now, double offset = 0) const {
        const double gone = static_cast<double>(now - start) + offset;
        const auto length = static_cast<double>(frames);
        return gone >= length || !std::isnormal(to / from)
                   ? to
                   : from * std::pow(to / from, gone / length);
    }
};

} // namespace rondo
