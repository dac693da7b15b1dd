// A knob's value, and its position: how far round it is turned, from 0 to 1.
#pragma once

#include "language/knob.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {

struct KnobState {
    Knob knob;
    double value = 0;
    double first_value = 0; // when the document was opened, or the knob was added
};

inline bool has_log_taper(const Knob& knob) {
    return knob.lowest > 0 && knob.highest > 10 * knob.lowest;
}

inline double knob_value_at(const Knob& knob, double position) {
    if (knob.steps()) { // each word has an equal part of the turn
        return knob.nearest(std::floor(position * (knob.highest + 1)));
    }
    const double value = has_log_taper(knob)
                             ? knob.lowest * std::pow(knob.highest / knob.lowest, position)
                             : std::lerp(knob.lowest, knob.highest, position);
    return std::clamp(value, knob.lowest, knob.highest);
}

inline double knob_position(const Knob& knob, double value) {
    if (knob.lowest == knob.highest) {
        return 0;
    }
    return has_log_taper(knob)
               ? std::log(value / knob.lowest) / std::log(knob.highest / knob.lowest)
               : (value - knob.lowest) / (knob.highest - knob.lowest);
}

} // namespace rondo
