#pragma once

#include "language/evaluation/knob_primitives.hpp"

namespace rondo {

/// What the primitives of sound share with the one who unfolds a patch.
struct SignalSetting {
    double rate = 0;
    DeclaredKnobs knobs{};
    int input_channels = 0;
    Thunk* audition = nullptr; // stands in for `input`, if set
};

/// The core primitives and those of sound. `setting` must outlive them.
std::vector<Primitive> signal_primitives(SignalSetting& setting);

} // namespace rondo
