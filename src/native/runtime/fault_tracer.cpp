#include "native/runtime/fault_tracer.hpp"

#include <tuple>

namespace rondo::native {

FaultTracer::FaultTracer(const Plan& plan)
    : plan_(plan), circuit_(plan.circuit), values_(circuit_.size()), causes_(circuit_.size()),
      shifted_(plan.previous_units.size()), state_(FixedSlot::count + plan.state_slot_count) {}

std::optional<TracedFault> FaultTracer::trace(const VoiceGroup& group, std::size_t lane,
                                              const PastBlock& block, double loudest) {
    rewind(group, lane);
    VoiceInputs inputs = group.voices[lane].inputs;
    for (std::size_t frame = 0; frame < block.frames; ++frame) {
        inputs.input = {block.input[frame], block.input[channel_stride + frame]};
        const std::uint64_t clock = block.clock + frame;
        const double time = static_cast<double>(clock) - group.slot(FixedSlot::birth, lane);
        for (UnitId id = 0; id < circuit_.size(); ++id) {
            const Unit& unit = circuit_[id];
            if (unit.kind == Kind::time) {
                values_[id] = time;
            } else if (unit.kind == Kind::tap) {
                read_tap(id, group.ring(unit.operands[1], lane), clock, time);
            } else if (unit.kind == Kind::lag) {
                values_[id] = state_[plan_.slot_of[id] + plan_.schedule.width -
                                     static_cast<std::size_t>(unit.value)];
            } else if (unit.rate == Rate::audio && unit.kind != Kind::previous) {
                compute(id, inputs);
            }
        }
        for (const UnitId id : circuit_.outputs) {
            if (const double value = values_[id];
                !(std::fabs(value) <= loudest) && !circuit_[id].is_probe()) {
                return TracedFault{
                    frame, std::isfinite(value) ? source_of_loudness(id) : causes_[id], value};
            }
        }
        shift_delays();
    }
    return std::nullopt;
}

void FaultTracer::rewind(const VoiceGroup& group, std::size_t lane) {
    std::ranges::copy(group.voices[lane].values, values_.begin());
    for (UnitId id = 0; id < circuit_.size(); ++id) {
        causes_[id] = circuit_[id].rate < Rate::audio ? cause_of(id) : circuit_[id].node;
    }
    for (const UnitId id : plan_.previous_units) {
        const std::vector<UnitId>& operands = circuit_[id].operands;
        values_[id] = group.at_checkpoint(plan_.slot_of[id], lane);
        causes_[id] = causes_[operands[std::isfinite(values_[operands[0]]) ? 1 : 0]];
    }
    for (std::size_t slot = FixedSlot::count; slot < state_.size(); ++slot) {
        state_[slot] = group.at_checkpoint(slot, lane);
    }
}

void FaultTracer::compute(UnitId id, const VoiceInputs& inputs) {
    const Unit& unit = circuit_[id];
    values_[id] = value_of(unit, values_, inputs);
    // A line keeps the first fault that went into it.
    if (unit.kind != Kind::line || (!std::isfinite(values_[id]) && causes_[id] == unit.node)) {
        causes_[id] = cause_of(id);
    }
}

void FaultTracer::read_tap(UnitId id, const Ring& ring, std::uint64_t clock, double time) {
    const UnitId line = circuit_[id].operands[1];
    const double length = values_[circuit_[id].operands[0]] + circuit_[id].value;
    const bool is_before_note = time < length && circuit_[line].operands.size() == 1;
    values_[id] = is_before_note ? 0 : ring.at(clock - static_cast<std::uint64_t>(length));
    // A fault from before this block is put down to what feeds the line.
    const bool is_traced = causes_[line] != circuit_[line].node;
    causes_[id] = causes_[is_traced ? line : circuit_[line].operands[0]];
}

void FaultTracer::shift_delays() {
    for (const UnitId id : plan_.lag_units) {
        double* const past = &state_[plan_.slot_of[id]];
        *std::shift_left(past, past + plan_.schedule.width, 1) = values_[circuit_[id].operands[1]];
    }
    for (std::size_t n = 0; n < shifted_.size(); ++n) {
        const UnitId source = circuit_[plan_.previous_units[n]].operands[1];
        shifted_[n] = {values_[source], causes_[source]};
    }
    for (std::size_t n = 0; n < shifted_.size(); ++n) {
        std::tie(values_[plan_.previous_units[n]], causes_[plan_.previous_units[n]]) = shifted_[n];
    }
}

NodeId FaultTracer::cause_of(UnitId id) const {
    const Unit& unit = circuit_[id];
    if (unit.is(Arithmetic::select)) {
        return causes_[unit.operands[values_[unit.operands[0]] != 0 ? 1 : 2]];
    }
    for (const UnitId operand : unit.operands) {
        if (!std::isfinite(values_[operand])) {
            return causes_[operand];
        }
    }
    return unit.node;
}

/// Follows the largest signals back, to where they are of a usual size or until it is in a loop.
NodeId FaultTracer::source_of_loudness(UnitId output) const {
    constexpr double usual = 4;
    UnitId id = output;
    for (UnitId steps = 0; steps < circuit_.size(); ++steps) {
        const Unit& unit = circuit_[id];
        UnitId largest = id;
        double size = usual;
        for (const UnitId operand : unit.operands) {
            if (circuit_[operand].rate == Rate::audio && std::fabs(values_[operand]) > size) {
                largest = operand;
                size = std::fabs(values_[operand]);
            }
        }
        // A delay is always followed back, since its input may just be passing through zero.
        const bool is_delay =
            unit.kind == Kind::tap || unit.kind == Kind::previous || unit.kind == Kind::lag;
        id = is_delay ? unit.operands[1] : largest;
    }
    return circuit_[id].node;
}

} // namespace rondo::native
