// Gives every state, control, buffer and ring buffer its place in memory.
#include "native/passes/passes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace rondo::native {
namespace {

constexpr std::size_t cache_line = 8; // doubles
constexpr double most_line_samples = 1U << 26U;

/// The operands that a kernel reads: not a tap's line, nor the initial values of a delay.
std::span<const UnitId> read_by_code(const Unit& unit) {
    const std::span<const UnitId> all = unit.operands;
    return unit.kind == Kind::previous || unit.kind == Kind::lag ? all.last(1)
           : unit.kind == Kind::tap || unit.kind == Kind::line   ? all.first(1)
                                                                 : all;
}

void assign_control_slots(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    for (const Unit& unit : circuit.units) {
        for (const UnitId id : is_staged(unit) ? read_by_code(unit) : std::span<const UnitId>()) {
            const Rate rate = circuit[id].rate;
            if ((rate == Rate::note || rate == Rate::control) && plan.slot_of[id] == Plan::none) {
                plan.control_units.push_back(id);
                plan.slot_of[id] = std::exchange(plan.slot_count, plan.slot_count + 2);
            }
        }
    }
}

void assign_slots(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    plan.slot_of.assign(circuit.size(), Plan::none);
    plan.slot_count = FixedSlot::count;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].kind == Kind::previous) {
            plan.previous_units.push_back(id);
            plan.slot_of[id] = plan.slot_count++;
        }
    }
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].kind == Kind::lag) {
            plan.lag_units.push_back(id);
            plan.slot_of[id] =
                std::exchange(plan.slot_count, plan.slot_count + 2 * plan.schedule.width);
        }
    }
    plan.state_slot_count = plan.slot_count - FixedSlot::count;
    for (const Line& line : plan.lines) {
        plan.slot_of[line.unit] = plan.slot_count;
        plan.slot_count += 2;
    }
}

void assign_lines(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    std::vector<std::vector<UnitId>> taps_of(circuit.size());
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].kind == Kind::tap) {
            taps_of[circuit[id].operands[1]].push_back(id);
        }
    }
    double samples = 0;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (taps_of[id].empty()) {
            continue;
        }
        const Unit& longest = circuit[std::ranges::max(
            taps_of[id], {}, [&](UnitId tap) { return circuit[tap].lengths.highest; })];
        samples += longest.lengths.highest;
        if (samples > most_line_samples) {
            fail((*circuit.graph)[longest.node].origin.span,
                 fmt::format("this delay can be {:.0f} samples long, and a voice's lines may hold "
                             "{:.0f} in all",
                             longest.lengths.highest, most_line_samples),
                 "bound its length with `clamp`");
        }
        // The margins also keep rings of one size from falling on the same cache sets.
        plan.lines.push_back({id, plan.line_doubles + cache_line, std::move(taps_of[id])});
        plan.line_doubles += plan.ring_size(longest.lengths.highest) + 3 * cache_line;
    }
}

void assign_convolvers(Plan& plan) {
    std::map<const Table*, std::shared_ptr<const Convolver>> made;
    for (const Line& line : plan.lines) {
        if (const Table* taps = plan.circuit[line.unit].table) {
            std::shared_ptr<const Convolver>& convolver = made[taps];
            convolver = convolver ? convolver : std::make_shared<Convolver>(taps->numbers());
            plan.convolved_lines.push_back({line.unit, convolver, plan.line_doubles});
            plan.line_doubles += convolver->state_size();
        }
    }
}

/// As in register allocation, a buffer is reused after its last reader, so that all fit in L1.
void assign_buffers(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    const Schedule& schedule = plan.schedule;
    const bool has_two_orders = schedule.lanes > 1;
    std::array<std::vector<std::size_t>, 2> last_read;
    for (std::size_t side = 0; side < 2; ++side) {
        last_read.at(side).resize(circuit.size());
        plan.buffer_offsets.at(side).assign(circuit.size(), Plan::none);
    }
    for (std::size_t stage = 0; stage < schedule.stages.size(); ++stage) {
        for (const UnitId id : schedule.stages[stage].units) {
            for (const UnitId operand : read_by_code(circuit[id])) {
                const bool is_read_in_place =
                    circuit[operand].kind == Kind::input && schedule.stages[stage].is_plain();
                if (is_staged(circuit[operand]) && schedule.stage_of[operand] != stage &&
                    !is_read_in_place) {
                    const Direction order =
                        has_two_orders ? schedule.stages[stage].direction
                                       : schedule.stages[schedule.stage_of[operand]].direction;
                    last_read.at(static_cast<std::size_t>(order))[operand] = stage;
                }
            }
        }
    }
    std::vector<std::size_t> busy_until;
    const std::size_t size = (plan.max_sub_block + cache_line) * schedule.lanes + cache_line;
    const auto take = [&](std::size_t from, std::size_t until) {
        // What the lead stages hand on is read in every sub-block.
        if (const std::size_t lead = 2 * schedule.lead_stages; from <= lead && until > lead) {
            until = 2 * schedule.stages.size();
        }
        const auto index = static_cast<std::size_t>(
            std::ranges::find_if(busy_until, [&](std::size_t end) { return end < from; }) -
            busy_until.begin());
        busy_until.resize(std::max(busy_until.size(), index + 1));
        busy_until[index] = until;
        return index * size;
    };
    // In a live range, 2n + 1 stands for stage n, and 2n + 2 for the transposes after it.
    plan.transposes_after.assign(schedule.stages.size(), {});
    for (std::size_t stage = 0; stage < schedule.stages.size(); ++stage) {
        const auto own = static_cast<std::size_t>(schedule.stages[stage].direction);
        const std::size_t transposed = 1 - own;
        for (const UnitId id : schedule.stages[stage].units) {
            if (last_read.at(own)[id] + last_read.at(transposed)[id] > 0) {
                const std::size_t until = std::max(2 * last_read.at(own)[id] + 1, 2 * stage + 2);
                plan.buffer_offsets.at(own)[id] = plan.buffer_offsets.at(transposed)[id] =
                    take(2 * stage + 1, until);
            }
        }
        for (const UnitId id : schedule.stages[stage].units) {
            if (last_read.at(transposed)[id] > 0) {
                plan.buffer_offsets.at(transposed)[id] =
                    take(2 * stage + 2, 2 * last_read.at(transposed)[id] + 1);
                plan.transposes_after[stage].push_back(
                    {plan.buffer_offsets.at(own)[id], plan.buffer_offsets.at(transposed)[id]});
            }
        }
    }
    plan.buffer_doubles = busy_until.size() * size;
}

void find_unmodulated_taps(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    plan.unmodulated_taps.clear();
    for (const Line& line : plan.lines) {
        std::ranges::copy_if(line.taps, std::back_inserter(plan.unmodulated_taps), [&](UnitId id) {
            return circuit[circuit[id].operands[0]].rate < Rate::audio &&
                   circuit[line.unit].operands.size() == 1;
        });
    }
}

void find_onset_units(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    const Schedule& schedule = plan.schedule;
    const AdjacencyList users = circuit.users();
    plan.is_onset_only.assign(circuit.size(), false);
    for (UnitId id = circuit.size(); id-- > 0;) {
        const Unit& unit = circuit[id];
        const std::size_t stage = schedule.stage_of[id];
        plan.is_onset_only[id] =
            is_staged(unit) && schedule.stages[stage].direction == Direction::along_time &&
            (unit.kind == Kind::arithmetic || unit.kind == Kind::fused ||
             unit.kind == Kind::hash) &&
            std::ranges::all_of(users[id], [&](UnitId user) {
                return schedule.stage_of[user] == stage &&
                       (plan.is_onset_only[user] || (is_onset_select(circuit, circuit[user]) &&
                                                     circuit[user].operands[2] != id));
            });
    }
}

} // namespace

Plan lay_out_memory(Circuit circuit, Schedule schedule) {
    const bool has_wide_buffers = schedule.lanes > 1 && schedule.stages.size() > 1;
    Plan plan{std::move(circuit), std::move(schedule), has_wide_buffers ? 64 : block_frames};
    assign_lines(plan);
    assign_convolvers(plan);
    assign_slots(plan);
    lay_out_stages(plan);
    plan.clears_silent_lanes = plan.schedule.is_all_across && is_silent_when_cleared(plan.circuit);
    return plan;
}

void lay_out_stages(Plan& plan) {
    assign_control_slots(plan);
    assign_buffers(plan);
    find_unmodulated_taps(plan);
    find_onset_units(plan);
}

} // namespace rondo::native
