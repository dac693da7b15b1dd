#include "native/codegen/kernels.hpp"

#include "native/codegen/stage_code.hpp"
#include "native/codegen/transpose.hpp"
#include "native/codegen/vector_math.hpp"
#include "signal/blow_up.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <future>
#include <thread>

namespace rondo::native {
namespace {

void emit_transpose(const Plan& plan, Direction to, LLVMModuleRef module, const std::string& name) {
    const std::size_t width = plan.schedule.width;
    const std::size_t lanes = plan.schedule.lanes;
    Code code(module, name, 2, 1);
    const Val frame = code.begin_loop(code.parameter(2), width);
    const auto address = [&](Val buffer, bool is_along_time, std::size_t row) {
        return is_along_time ? advance(advance(buffer, frame), row * plan.max_sub_block)
                             : advance(advance(buffer, frame * code.integer(lanes)), row * lanes);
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
            advance(advance(code.parameter(0), frame * code.integer(rows.size())), row * width);
        rows[row] = load(address, width);
        store(address, zeros);
    }
    const Val samples = sum_rows(rows);
    store(advance(code.parameter(1), frame), samples);
    const Val size = emit_arithmetic(Arithmetic::abs, {samples});
    const Val before = code.carried(zeros.bits());
    const Val loud = before | select(is_at_most(size, size.real(loudest_voice)), zeros.bits(),
                                     zeros.integer(~std::uint64_t{0}));
    code.carry(before, loud);
    code.end_loop();
    store(code.parameter(2),
          select(any_lane(differs(loud, zeros.bits())), code.real(1), code.real(0)));
    code.finish();
}

void emit_accumulate(const Plan& plan, LLVMModuleRef module, const std::string& name) {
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

/// Compiles one thread's share of the stages, which are dealt out round-robin.
void compile_part(const Plan& plan, std::size_t part, Kernels& kernels) {
    Jit& jit = *kernels.jits[part];
    std::vector<std::function<void()>> lookups;
    const auto name_for = [&]<class Kernel>(Kernel& kernel, std::string name) {
        lookups.emplace_back([&jit, &kernel, name] { kernel = jit.find<Kernel>(name); });
        return name;
    };
    for (std::size_t n = part; n < kernels.stages.size(); n += kernels.jits.size()) {
        StageKernels& stage = kernels.stages[n];
        emit_stage(plan, n, 1, jit.module(), name_for(stage.general, fmt::format("stage{}", n)));
        if (const auto unroll = unroll_factor(plan.schedule, plan.schedule.stages[n]); unroll > 1) {
            emit_stage(plan, n, unroll, jit.module(),
                       name_for(stage.unrolled, fmt::format("unrolled{}", n)));
        }
        stage.has_output = std::ranges::any_of(
            plan.circuit.outputs, [&](UnitId id) { return plan.schedule.stage_of[id] == n; });
    }
    if (part + 1 == kernels.jits.size()) {
        const bool transposes = plan.schedule.lanes > 1 && !plan.schedule.is_all_across;
        for (std::size_t to = 0; transposes && to < 2; ++to) {
            emit_transpose(plan, static_cast<Direction>(to), jit.module(),
                           name_for(kernels.transpose_to.at(to), fmt::format("transpose{}", to)));
        }
        emit_drain(plan, jit.module(), name_for(kernels.drain, "drain"));
        emit_accumulate(plan, jit.module(), name_for(kernels.accumulate, "accumulate"));
    }
    jit.compile();
    for (const auto& look_up : lookups) {
        look_up();
    }
}

} // namespace

Kernels compile_kernels(const Plan& plan, const std::string& processor, std::size_t most_threads) {
    constexpr std::size_t units_worth_a_thread = 100;
    const auto units = count_operations(plan.circuit);
    Kernels kernels{.stages = std::vector<StageKernels>(plan.schedule.stages.size())};
    kernels.jits.resize(
        std::min({1 + units / units_worth_a_thread, kernels.stages.size(),
                  std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, most_threads)}));
    std::ranges::generate(kernels.jits, [&] { return std::make_shared<Jit>(processor); });
    std::vector<std::future<void>> others;
    for (std::size_t part = 1; part < kernels.jits.size(); ++part) {
        others.push_back(std::async(compile_part, std::cref(plan), part, std::ref(kernels)));
    }
    compile_part(plan, 0, kernels);
    for (std::future<void>& other : others) {
        other.get();
    }
    return kernels;
}

Executable generate_code(Plans plans, const NativeOptions& options) {
    Executable result{std::move(plans)};
    const auto compile = [&](Variant variant) {
        result.kernels[variant] = compile_kernels(result.plans.of(variant), options.processor);
    };
    if (!result.plans[Variant::steady]) {
        compile(Variant::general);
    } else if (options.is_offline) {
        compile(Variant::steady);
    } else { // the audio thread cannot wait for the general code later
        std::future<void> general = std::async(std::launch::async, compile, Variant::general);
        compile(Variant::steady);
        general.get();
    }
    return result;
}

} // namespace rondo::native
