// Computes units in C++, one sample at a time, by the same functions as the lazy engine.
#pragma once

#include "native/ir/circuit.hpp"
#include "signal/voices.hpp"

namespace rondo::native {

/// The value of a unit that has no state, from the `values` of its operands.
double value_of(const Unit& unit, std::span<const double> values, const VoiceInputs& inputs);

/// False for a `previous` unit whose state is about to change.
inline bool keeps_its_state(const Circuit& circuit, UnitId id, std::span<const double> values) {
    return circuit[id].kind != Kind::previous || values[id] == values[circuit[id].operands[1]];
}

/// Whether `units` are at a fixed point, so that their next sample would be the same. `values`
/// holds the controls and the units' state, and receives the values of the rest.
bool is_fixed_point(const Circuit& circuit, std::span<const UnitId> units,
                    std::span<double> values);

} // namespace rondo::native
