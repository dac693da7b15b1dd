#include "native/runtime/controls.hpp"

#include <bit>
#include <utility>

namespace rondo::native {

Controls::Controls(const Plan& plan) : circuit_(plan.circuit) {
    ByUnit<InputMask> masks(circuit_.size());
    for (UnitId id = 0; id < circuit_.size(); ++id) {
        const Unit& unit = circuit_[id];
        if (unit.rate < Rate::audio) {
            at_start_.push_back(id);
        }
        if (unit.rate != Rate::control) {
            continue;
        }
        if (unit.operands.empty()) {
            masks[id] = std::rotl(InputMask{1}, static_cast<int>(inputs_.size()));
            inputs_.push_back({masks[id], id});
            continue;
        }
        Step step{.unit = id, .is_stepping = std::ranges::binary_search(plan.stepping_units, id)};
        step.arithmetic =
            unit.kind == Kind::arithmetic ? std::optional(unit.arithmetic) : std::nullopt;
        std::ranges::copy(unit.operands, step.operands.begin());
        for (const UnitId operand : unit.operands) {
            step.inputs = masks[id] |= masks[operand];
        }
        steps_.push_back(step);
    }
}

void Controls::start(std::span<double> values, const VoiceInputs& inputs, bool keeps_held) const {
    for (const UnitId id : at_start_) {
        if (!keeps_held || !circuit_[id].is_held) {
            values[id] = value_of(circuit_[id], values, inputs);
        }
    }
}

[[gnu::flatten]] bool Controls::update(std::span<double> values, const VoiceInputs& inputs) const {
    InputMask changed = 0;
    for (const Step& input : inputs_) {
        const double value = value_of(circuit_[input.unit], values, inputs);
        changed |= std::exchange(values[input.unit], value) != value ? input.inputs : 0;
    }
    if (changed == 0) {
        return false;
    }
    bool has_stepped = false;
    for (const Step& step : steps_) {
        if ((step.inputs & changed) != 0) {
            const auto& [a, b, c] = step.operands;
            const double value = step.arithmetic
                                     ? compute(*step.arithmetic, values[a], values[b], values[c])
                                     : value_of(circuit_[step.unit], values, inputs);
            has_stepped = has_stepped || (step.is_stepping && value != values[step.unit]);
            values[step.unit] = value;
        }
    }
    return has_stepped;
}

} // namespace rondo::native
