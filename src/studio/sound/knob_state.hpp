// A knob's value, and how far round that is: its turn, from 0 to 1.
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

inline bool turns_in_ratios(const Knob& knob) {
    return knob.lowest > 0 && knob.highest > 10 * knob.lowest;
}

inline double knob_value_at(const Knob& knob, double turn) {
    const double value = turns_in_ratios(knob)
                             ? knob.lowest * std::pow(knob.highest / knob.lowest, turn)
                             : std::lerp(knob.lowest, knob.highest, turn);
    return std::clamp(value, knob.lowest, knob.highest);
}

inline double turn_of(const Knob& knob, double value) {
    if (knob.lowest == knob.highest) {
        return 0;
    }
    return turns_in_ratios(knob)
               ? std::log(value / knob.lowest) / std::log(knob.highest / knob.lowest)
               : (value - knob.lowest) / (knob.highest - knob.lowest);
}

} // namespace rondo
