#include "native/ir/interpreter.hpp"

#include "signal/noise.hpp"

#include <algorithm>

namespace rondo::native {

double value_of(const Unit& unit, std::span<const double> values, const VoiceInputs& inputs) {
    const auto operand = [&](std::size_t n) {
        return n < unit.operands.size() ? values[unit.operands[n]] : 0;
    };
    switch (unit.kind) {
    case Kind::knob:
        return inputs.knobs[static_cast<std::size_t>(unit.value)];
    case Kind::freq:
        return inputs.freq;
    case Kind::velocity:
        return inputs.velocity;
    case Kind::gate:
        return inputs.gate;
    case Kind::controller:
        return inputs.controllers.at(static_cast<std::size_t>(unit.value));
    case Kind::input:
        return inputs.input.at(static_cast<std::size_t>(unit.value));
    case Kind::noise_start:
        return noise_start(inputs.noise_seed, unit.value);
    case Kind::hash:
        return noise_at(operand(0));
    case Kind::lookup:
        return unit.table->at(operand(0));
    case Kind::arithmetic:
        return compute(unit.arithmetic, operand(0), operand(1), operand(2));
    case Kind::fused:
        return operand(0) * operand(1) + operand(2);
    case Kind::line:
    case Kind::output:
        return operand(0);
    default:
        return unit.value;
    }
}

bool is_fixed_point(const Circuit& circuit, std::span<const UnitId> units,
                    std::span<double> values) {
    const VoiceInputs nothing;
    for (const UnitId id : units) {
        if (circuit[id].kind != Kind::previous) {
            values[id] = value_of(circuit[id], values, nothing);
        }
    }
    return std::ranges::all_of(units,
                               [&](UnitId id) { return keeps_its_state(circuit, id, values); });
}

} // namespace rondo::native
