#include "native/runtime/controls.hpp"

#include "signal/noise.hpp"

namespace rondo::native {
double value_of(const Unit& unit, std::span<const double> values, const Outside& outside) {
    const auto operand = [&](std::size_t n) {
        return n < unit.operands.size() ? values[unit.operands[n]] : 0;
    };
    switch (unit.kind) {
    case Kind::knob:
        return outside.knobs[static_cast<std::size_t>(unit.value)];
    case Kind::freq:
        return outside.freq;
    case Kind::velocity:
        return outside.velocity;
    case Kind::gate:
        return outside.gate;
    case Kind::controller:
        return outside.controllers.at(static_cast<std::size_t>(unit.value));
    case Kind::input:
        return outside.input.at(static_cast<std::size_t>(unit.value));
    case Kind::noise_start:
        return noise_start(outside.noise_seed, unit.value);
    case Kind::hash:
        return noise_at(operand(0));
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

void Controls::start(std::span<double> values, const Outside& outside) const {
    for (const UnitId id : at_start_) {
        values[id] = value_of(plan_.circuit[id], values, outside);
    }
}

void Controls::resume(std::span<double> values, const Outside& outside) const {
    for (const UnitId id : at_start_) {
        if (!plan_.circuit[id].is_held) {
            values[id] = value_of(plan_.circuit[id], values, outside);
        }
    }
}

void Controls::update(std::span<double> values, const Outside& outside) const {
    for (const UnitId id : changing_) {
        values[id] = value_of(plan_.circuit[id], values, outside);
    }
}

} // namespace rondo::native
