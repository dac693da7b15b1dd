// Feedback inside a stage along time, where the lanes are consecutive samples.
#include "native/codegen/stage_code.hpp"
#include "native/codegen/vector_math.hpp"

#include <algorithm>
#include <map>

namespace rondo::native {
namespace {

/// Moves the lanes `count` places later, and fills the first with `filler`.
Val shifted(Val vector, std::size_t count, double filler) {
    std::vector<std::size_t> picks(vector.width());
    for (std::size_t lane = 0; lane < picks.size(); ++lane) {
        picks[lane] = lane < count ? lane : picks.size() + lane - count;
    }
    return shuffle_lanes(vector.real(filler), vector, picks);
}

} // namespace

std::vector<Val> gains_for_scan(Val gain) {
    std::vector<Val> gains{gain};
    for (std::size_t distance = 1; distance < gain.width(); distance *= 2) {
        gains.push_back(gains.back() * shifted(gains.back(), distance, 1));
    }
    return gains;
}

/// Hillis and Steele's prefix sum. Only the last step waits for the vector before.
Val emit_scan(const std::vector<Val>& gains, Val input, Val before) {
    const std::size_t width = input.width();
    for (std::size_t n = 0; n + 1 < gains.size(); ++n) {
        input = emit_fused(gains[n], shifted(input, std::size_t{1} << n, 0), input);
    }
    return emit_fused(gains.back(),
                      shuffle_lanes(before, before, std::vector<std::size_t>(width, width - 1)),
                      input);
}

std::map<UnitId, Val> emit_lane_by_lane(StageScope& scope, const InlineLoop& loop,
                                        const std::function<Val(UnitId)>& value_of) {
    const Circuit& circuit = scope.plan.circuit;
    Code& code = scope.code;
    std::map<UnitId, Val> first_state;
    std::map<UnitId, Val> outside;
    for (const UnitId id : loop.units) {
        const bool is_delay = circuit[id].kind == Kind::previous;
        if (is_delay) {
            first_state[id] =
                code.carried(code.before_loop([&] { return scope.scalar_value(id); }));
        }
        for (const UnitId operand : std::span(circuit[id].operands).subspan(is_delay ? 1 : 0)) {
            if (!std::ranges::binary_search(loop.units, operand)) {
                const bool is_still =
                    circuit[operand].rate < Rate::audio && !circuit[operand].is_ramped;
                outside[operand] =
                    is_still ? code.before_loop([&] { return scope.scalar_value(operand); })
                             : value_of(operand);
            }
        }
    }
    std::map<UnitId, Val> state = first_state;
    std::map<UnitId, std::vector<Val>> lanes;
    for (std::size_t lane = 0; lane < scope.width; ++lane) {
        std::map<UnitId, Val> now = state;
        for (const auto& [id, value] : outside) {
            now[id] = value.width() == 1 ? value : slice(value, lane, 1);
        }
        for (const UnitId id : loop.units) {
            if (circuit[id].kind != Kind::previous) {
                now[id] = emit_operation(scope, circuit[id], [&](UnitId in) { return now.at(in); });
            }
            lanes[id].push_back(now.at(id));
        }
        for (auto& [id, value] : state) {
            value = now.at(circuit[id].operands[1]);
        }
    }
    for (const auto& [id, variable] : first_state) {
        code.carry(variable, state.at(id));
    }
    std::map<UnitId, Val> vectors;
    for (const auto& [id, scalars] : lanes) {
        vectors[id] = join_lanes(scalars);
    }
    return vectors;
}

} // namespace rondo::native
