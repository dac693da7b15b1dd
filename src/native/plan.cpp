#include "native/plan.hpp"

#include "native/passes/silence.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

namespace rondo::native {
namespace {

constexpr std::size_t cache_line = 8; // doubles
constexpr double most_line_samples = 1U << 26U;
constexpr std::size_t most_operations = 100'000;

Direction other(Direction direction) {
    return direction == Direction::along_time ? Direction::across_voices : Direction::along_time;
}

/// Not a tap's line, nor what is only written at the start of a note.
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
                plan.controls.push_back(id);
                plan.slot_of[id] = plan.slots++;
            }
        }
    }
}

void assign_slots(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    plan.slot_of.assign(circuit.size(), Plan::none);
    plan.slots = FixedSlot::count;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].kind == Kind::previous) {
            plan.delays.push_back(id);
            plan.slot_of[id] = plan.slots++;
        }
    }
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].kind == Kind::lag) {
            plan.lags.push_back(id);
            plan.slot_of[id] = std::exchange(plan.slots, plan.slots + 2 * plan.schedule.width);
        }
    }
    plan.state_slots = plan.slots - FixedSlot::count;
    for (const Line& line : plan.lines) {
        plan.slot_of[line.unit] = plan.slots;
        plan.slots += 2;
    }
    assign_control_slots(plan);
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
        plan.lines.push_back({id, plan.line_space + cache_line, std::move(taps_of[id])});
        plan.line_space += plan.ring_size(longest.lengths.highest) + 3 * cache_line;
    }
}

/// A buffer is used again once its last reader has run, so that all fit the nearest cache.
void assign_buffers(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    const Schedule& schedule = plan.schedule;
    const bool has_two_orders = schedule.lanes > 1;
    std::array<std::vector<std::size_t>, 2> last_read;
    for (std::size_t side = 0; side < 2; ++side) {
        last_read.at(side).resize(circuit.size());
        plan.buffers.at(side).assign(circuit.size(), Plan::none);
    }
    for (std::size_t stage = 0; stage < schedule.stages.size(); ++stage) {
        for (const UnitId id : schedule.stages[stage].units) {
            for (const UnitId operand : read_by_code(circuit[id])) {
                if (is_staged(circuit[operand]) && schedule.stage_of[operand] != stage) {
                    const Direction order =
                        has_two_orders ? schedule.stages[stage].direction
                                       : schedule.stages[schedule.stage_of[operand]].direction;
                    last_read.at(static_cast<std::size_t>(order))[operand] = stage;
                }
            }
        }
    }
    std::vector<std::size_t> busy_until;
    const std::size_t size = plan.stretch * schedule.lanes + cache_line;
    const auto take = [&](std::size_t from, std::size_t until) {
        const auto index = static_cast<std::size_t>(
            std::ranges::find_if(busy_until, [&](std::size_t end) { return end < from; }) -
            busy_until.begin());
        busy_until.resize(std::max(busy_until.size(), index + 1));
        busy_until[index] = until;
        return index * size;
    };
    // Moment 2n is the turns before stage n, and 2n + 1 the stage itself.
    plan.turns_before.resize(schedule.stages.size());
    for (std::size_t stage = 0; stage < schedule.stages.size(); ++stage) {
        const auto own = static_cast<std::size_t>(schedule.stages[stage].direction);
        const auto turned = static_cast<std::size_t>(other(schedule.stages[stage].direction));
        for (const UnitId id : schedule.stages[stage].units) {
            if (last_read.at(own)[id] + last_read.at(turned)[id] > 0) {
                const std::size_t until = std::max(2 * last_read.at(own)[id] + 1, 2 * stage + 2);
                plan.buffers.at(own)[id] = plan.buffers.at(turned)[id] = take(2 * stage + 1, until);
            }
        }
        for (const UnitId id : schedule.stages[stage].units) {
            if (last_read.at(turned)[id] > 0) {
                plan.buffers.at(turned)[id] = take(2 * stage + 2, 2 * last_read.at(turned)[id] + 1);
                plan.turns_before[stage + 1].push_back(
                    {plan.buffers.at(own)[id], plan.buffers.at(turned)[id]});
            }
        }
    }
    plan.buffer_space = busy_until.size() * size;
}

void find_steady_taps(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    plan.steady_taps.clear();
    for (const Line& line : plan.lines) {
        std::ranges::copy_if(line.taps, std::back_inserter(plan.steady_taps), [&](UnitId id) {
            return circuit[circuit[id].operands[0]].rate < Rate::audio &&
                   circuit[line.unit].operands.size() == 1;
        });
    }
}

void find_openings(Plan& plan) {
    const Circuit& circuit = plan.circuit;
    const Schedule& schedule = plan.schedule;
    const AdjacencyList users = circuit.users();
    plan.is_in_opening.assign(circuit.size(), false);
    for (UnitId id = circuit.size(); id-- > 0;) {
        const Unit& unit = circuit[id];
        const std::size_t stage = schedule.stage_of[id];
        plan.is_in_opening[id] =
            is_staged(unit) && schedule.stages[stage].direction == Direction::along_time &&
            (unit.kind == Kind::arithmetic || unit.kind == Kind::fused ||
             unit.kind == Kind::hash) &&
            std::ranges::all_of(users[id], [&](UnitId user) {
                return schedule.stage_of[user] == stage &&
                       (plan.is_in_opening[user] ||
                        (is_opening(circuit, circuit[user]) && circuit[user].operands[2] != id));
            });
    }
}

} // namespace

/// A whole block stays readable after it is written, so that a fault can be traced.
std::size_t Plan::ring_size(double longest_tap) const {
    return std::bit_ceil(static_cast<std::size_t>(longest_tap) + block_frames + schedule.width);
}

Plan make_plan(Circuit circuit, std::size_t width, std::size_t lanes) {
    if (const auto count = count_operations(circuit); count > most_operations) {
        fail((*circuit.graph)[circuit[circuit.outputs.front()].node].origin.span,
             fmt::format("this takes {} operations a sample, and the native engine compiles at "
                         "most {}",
                         count, most_operations),
             "run it with `--engine lazy`");
    }
    Schedule stages = schedule(circuit, width, lanes);
    const bool has_wide_buffers = stages.lanes > 1 && stages.stages.size() > 1;
    Plan plan{std::move(circuit), std::move(stages), has_wide_buffers ? 64 : block_frames};
    assign_lines(plan);
    assign_slots(plan);
    assign_buffers(plan);
    find_steady_taps(plan);
    find_openings(plan);
    plan.clears_silent_lanes = lanes > 1 && !plan.schedule.has_stage(Direction::along_time) &&
                               is_silent_when_cleared(plan.circuit);
    return plan;
}

std::optional<Plan> make_calm_plan(Plan& general, std::vector<UnitId> calm_units) {
    if (calm_units.empty()) {
        return std::nullopt;
    }
    Plan calm = general;
    for (const UnitId id : calm_units) {
        calm.circuit.units[id].rate = Rate::control;
    }
    calm.calm_units = std::move(calm_units);
    calm.schedule = schedule(calm.circuit, general.schedule.width, general.schedule.lanes);
    if (calm.mix_width() != general.mix_width()) {
        return std::nullopt;
    }
    calm.turns_before.clear();
    assign_control_slots(calm);
    assign_buffers(calm);
    find_steady_taps(calm);
    find_openings(calm);
    general.slots = calm.slots;
    return calm;
}

} // namespace rondo::native
