#include "native/kernels.hpp"

#include "native/code.hpp"

#include <fmt/core.h>

namespace rondo::native {
namespace {

/// Of two rows, the blocks of `size` lanes that stand at even places, or those at odd ones.
Val blocks_of(Val a, Val b, std::size_t size, bool are_odd) {
    std::vector<std::size_t> picks(a.width());
    for (std::size_t lane = 0; lane < picks.size(); ++lane) {
        picks[lane] = (lane & ~size) + (are_odd ? size : 0) + ((lane & size) != 0 ? a.width() : 0);
    }
    return pick_lanes(a, b, picks);
}

void transpose(std::vector<Val>& rows) {
    for (std::size_t size = 1; size < rows.size(); size *= 2) {
        for (std::size_t row = 0; row < rows.size(); ++row) {
            if ((row & size) == 0) {
                const Val even = blocks_of(rows[row], rows[row + size], size, false);
                rows[row + size] = blocks_of(rows[row], rows[row + size], size, true);
                rows[row] = even;
            }
        }
    }
}

/// Lane n of the result is the sum of row n.
Val sum_rows(std::vector<Val> rows) {
    for (std::size_t size = 1; size < rows.size(); size *= 2) {
        for (std::size_t row = 0; row < rows.size(); row += 2 * size) {
            rows[row] = blocks_of(rows[row], rows[row + size], size, false) +
                        blocks_of(rows[row], rows[row + size], size, true);
        }
    }
    return rows.front();
}

void emit_turn(const Plan& plan, Direction to, LLVMModuleRef module, const std::string& name) {
    const std::size_t width = plan.schedule.width;
    const std::size_t lanes = plan.schedule.lanes;
    Code code(module, name, 2, 1);
    const Val frame = code.begin_loop(code.parameter(2), width);
    const auto address = [&](Val buffer, bool is_along_time, std::size_t row) {
        return is_along_time ? advance(advance(buffer, frame), row * plan.stretch)
                             : advance(advance(buffer, frame * code.whole(lanes)), row * lanes);
    };
    std::vector<Val> rows(width);
    for (std::size_t row = 0; row < width; ++row) {
        rows[row] = load(address(code.parameter(0), to != Direction::along_time, row), width);
    }
    transpose(rows);
    for (std::size_t row = 0; row < width; ++row) {
        store(address(code.parameter(1), to == Direction::along_time, row), rows[row]);
    }
    code.end_loop();
    code.finish();
}

void emit_drain(const Plan& plan, LLVMModuleRef module, const std::string& name) {
    const std::size_t width = plan.schedule.width;
    Code code(module, name, 3, 1);
    const Val zeros = code.real(0, width);
    const Val frame = code.begin_loop(code.parameter(3), width);
    std::vector<Val> rows(plan.mix_width());
    for (std::size_t row = 0; row < rows.size(); ++row) {
        const Val address =
            advance(advance(code.parameter(0), frame * code.whole(rows.size())), row * width);
        rows[row] = load(address, width);
        store(address, zeros);
    }
    const Val samples = sum_rows(rows);
    store(advance(code.parameter(1), frame), samples);
    const Val before = code.carried(zeros);
    Val check = before + (samples - samples);
    code.carry(before, check);
    code.end_loop();
    store(code.parameter(2), sum_of_lanes(check, 1));
    code.finish();
}

void emit_gather(const Plan& plan, LLVMModuleRef module, const std::string& name) {
    const std::size_t width = plan.schedule.width;
    Code code(module, name, 2, 1);
    const Val place = code.begin_loop(code.parameter(2), width);
    const Val from = advance(code.parameter(0), place);
    const Val to = advance(code.parameter(1), place);
    store(to, load(to, width) + load(from, width));
    store(from, code.real(0, width));
    code.end_loop();
    code.finish();
}

} // namespace

Kernels compile_kernels(const Plan& plan, Jit& jit) {
    const auto stage_name = [](std::size_t stage) { return fmt::format("stage{}", stage); };
    const std::array<std::string, 2> turn_names{"turn_along_time", "turn_across_voices"};
    const bool turns = plan.schedule.lanes > 1 && plan.schedule.has_stage(Direction::along_time);
    const std::size_t stages = plan.schedule.stages.size();
    for (std::size_t stage = 0; stage < stages; ++stage) {
        emit_stage(plan, stage, jit.module(), stage_name(stage));
    }
    for (std::size_t to = 0; turns && to < 2; ++to) {
        emit_turn(plan, static_cast<Direction>(to), jit.module(), turn_names.at(to));
    }
    emit_drain(plan, jit.module(), "drain");
    emit_gather(plan, jit.module(), "gather");
    jit.compile();

    Kernels kernels{.drain = jit.find<DrainKernel>("drain"),
                    .gather = jit.find<GatherKernel>("gather")};
    for (std::size_t stage = 0; stage < stages; ++stage) {
        kernels.stages.push_back(jit.find<StageKernel>(stage_name(stage)));
    }
    for (std::size_t to = 0; turns && to < 2; ++to) {
        kernels.turn_to.at(to) = jit.find<TurnKernel>(turn_names.at(to));
    }
    return kernels;
}

} // namespace rondo::native
