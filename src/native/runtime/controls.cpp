#include "native/runtime/controls.hpp"

namespace rondo::native {

Controls::Controls(const Plan& plan) : plan_(plan) {
    const Circuit& circuit = plan.circuit;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].rate < Rate::audio) {
            at_start_.push_back(id);
        }
        if (circuit[id].rate == Rate::control) {
            changing_.push_back(id);
        }
    }
}

void Controls::start(std::span<double> values, const VoiceInputs& inputs, bool keeps_held) const {
    for (const UnitId id : at_start_) {
        if (!keeps_held || !plan_.circuit[id].is_held) {
            values[id] = value_of(plan_.circuit[id], values, inputs);
        }
    }
}

void Controls::update(std::span<double> values, const VoiceInputs& inputs) const {
    for (const UnitId id : changing_) {
        values[id] = value_of(plan_.circuit[id], values, inputs);
    }
}

} // namespace rondo::native
