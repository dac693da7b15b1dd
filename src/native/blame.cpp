#include "native/blame.hpp"

namespace rondo::native {
namespace {

class Replay {
public:
    Replay(const Plan& plan, const Group& group, std::size_t lane)
        : circuit_(plan.circuit), group_(group), lane_(lane), values_(group.voices[lane].values),
          culprits_(circuit_.size()) {
        for (UnitId id = 0; id < circuit_.size(); ++id) {
            culprits_[id] = circuit_[id].rate < Rate::audio ? culprit_of(id) : circuit_[id].node;
        }
        for (const UnitId id : plan.delays) {
            values_[id] = group.remembered(id, lane);
            culprits_[id] =
                culprits_[circuit_[id]
                              .operands[std::isfinite(values_[circuit_[id].operands[0]]) ? 1 : 0]];
        }
    }

    /// The output that is not finite, if any.
    std::optional<Culprit> step(std::size_t frame, std::uint64_t clock, const Outside& outside) {
        const double time = static_cast<double>(clock) - group_.slot(FixedSlot::birth, lane_);
        for (UnitId id = 0; id < circuit_.size(); ++id) {
            const Unit& unit = circuit_[id];
            if (unit.kind == Kind::time) {
                values_[id] = time;
            } else if (unit.kind == Kind::tap) {
                read_tap(id, clock, time);
            } else if (unit.rate == Rate::audio && unit.kind != Kind::previous) {
                values_[id] = value_of(unit, values_, outside);
                // A line keeps the first fault that went into it.
                if (unit.kind != Kind::line ||
                    (!std::isfinite(values_[id]) && culprits_[id] == unit.node)) {
                    culprits_[id] = culprit_of(id);
                }
            }
        }
        for (const UnitId id : circuit_.outputs) {
            if (!std::isfinite(values_[id])) {
                return Culprit{frame, culprits_[id], values_[id]};
            }
        }
        shift_delays();
        return std::nullopt;
    }

private:
    [[nodiscard]] NodeId culprit_of(UnitId id) const {
        const Unit& unit = circuit_[id];
        if (unit.is(Arithmetic::select)) {
            return culprits_[unit.operands[values_[unit.operands[0]] != 0 ? 1 : 2]];
        }
        for (const UnitId operand : unit.operands) {
            if (!std::isfinite(values_[operand])) {
                return culprits_[operand];
            }
        }
        return unit.node;
    }

    void read_tap(UnitId id, std::uint64_t clock, double time) {
        const UnitId line = circuit_[id].operands[1];
        const double length = values_[circuit_[id].operands[0]];
        const bool is_before_note = time < length && circuit_[line].operands.size() == 1;
        values_[id] = is_before_note
                          ? 0
                          : group_.ring(line, lane_).at(clock - static_cast<std::uint64_t>(length));
        // A fault from before this block is put down to what feeds the line.
        const bool is_traced = culprits_[line] != circuit_[line].node;
        culprits_[id] = culprits_[is_traced ? line : circuit_[line].operands[0]];
    }

    void shift_delays() {
        const std::vector<double> values = values_;
        const std::vector<NodeId> culprits = culprits_;
        for (UnitId id = 0; id < circuit_.size(); ++id) {
            if (circuit_[id].kind == Kind::previous) {
                values_[id] = values[circuit_[id].operands[1]];
                culprits_[id] = culprits[circuit_[id].operands[1]];
            }
        }
    }

    const Circuit& circuit_;
    const Group& group_;
    std::size_t lane_;
    std::vector<double> values_;
    std::vector<NodeId> culprits_;
};

} // namespace

std::optional<Culprit> find_culprit(const Plan& plan, const Group& group, std::size_t lane,
                                    std::span<const double> input, std::uint64_t clock,
                                    std::size_t frames) {
    Replay replay(plan, group, lane);
    Outside outside = group.voices[lane].outside;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        outside.input = {input[frame], input[channel_stride + frame]};
        if (const std::optional<Culprit> culprit = replay.step(frame, clock + frame, outside)) {
            return culprit;
        }
    }
    return std::nullopt;
}

} // namespace rondo::native
