#include "native/runtime/run_stages.hpp"

#include <bit>

namespace rondo::native {
namespace {

/// For one voice, this is less work than transposing a whole tile.
void copy_strided(const double* from, std::size_t from_step, double* to, std::size_t to_step,
                  std::size_t count) {
#pragma GCC unroll 8
    for (std::size_t n = 0; n < count; ++n) {
        to[n * to_step] = from[n * from_step];
    }
}

void transpose_buffers(const Plan& plan, const Kernels& kernels, const VoiceGroup& group,
                       std::size_t stage, const BlockArgs& sub_block) {
    const Schedule& schedule = plan.schedule;
    double* const buffers = sub_block.buffers;
    const std::size_t frames = sub_block.frames;
    for (const Transpose& transpose : plan.transposes_before[stage]) {
        const bool is_to_time = schedule.stages[stage - 1].direction == Direction::across_voices;
        // One lane only. std::has_single_bit would be a library call on plain x86-64.
        if ((group.sounding_lanes & (group.sounding_lanes - 1)) == 0) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(group.sounding_lanes));
            const std::size_t row = lane * plan.max_sub_block;
            is_to_time ? copy_strided(&buffers[transpose.from + lane], schedule.lanes,
                                      &buffers[transpose.to + row], 1, frames)
                       : copy_strided(&buffers[transpose.from + row], 1,
                                      &buffers[transpose.to + lane], schedule.lanes, frames);
            continue;
        }
        const TransposeKernel kernel = kernels.transpose_to.at(is_to_time ? 0 : 1);
        for (std::size_t lane = 0; lane < schedule.lanes; lane += schedule.width) {
            const std::size_t row = lane * plan.max_sub_block;
            kernel(&buffers[transpose.from + (is_to_time ? lane : row)],
                   &buffers[transpose.to + (is_to_time ? row : lane)], frames);
        }
    }
}

void run_stage(const Plan& plan, const Kernels& kernels, VoiceGroup& group, std::size_t stage,
               const BlockArgs& sub_block) {
    const StageKernels& code = kernels.stages[stage];
    const bool needs_checks = code.has_output && (sub_block.is_guarded || group.ending_lanes != 0);
    const StageKernel kernel =
        code.unrolled != nullptr && !needs_checks && sub_block.frames % unrolled_frames == 0
            ? code.unrolled
            : code.general;
    const auto call = [&](std::size_t lane, bool is_ending) {
        kernel(&group.slots[lane], sub_block.buffers + lane * plan.max_sub_block, sub_block.input,
               sub_block.mix, sub_block.frames, sub_block.clock,
               sub_block.is_guarded ? CheckMode::guard
               : is_ending          ? CheckMode::measure
                                    : CheckMode::none);
    };
    if (plan.schedule.stages[stage].direction == Direction::across_voices) {
        call(0, group.ending_lanes != 0);
        return;
    }
    for (LaneMask left = group.sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        call(lane, (group.ending_lanes >> lane & 1U) != 0);
    }
}

} // namespace

void run_stages(const Plan& plan, const Kernels& kernels, VoiceGroup& group,
                const BlockArgs& block) {
    const std::size_t mix_width = plan.mix_width();
    if (!plan.convolved_lines.empty() && block.clock % Convolver::hop == 0) {
        group.convolve_last_hop(block.clock);
    }
    if (block.clock < group.onset_end) {
        group.clear_ahead_of_taps(plan, block.clock, block.frames);
    }
    for (std::size_t first = 0; first < block.frames; first += group.sub_block_frames) {
        const BlockArgs sub_block{block.input + first,
                                  block.buffers,
                                  block.mix + first * mix_width,
                                  block.clock + first,
                                  std::min(group.sub_block_frames, block.frames - first),
                                  block.is_guarded};
        for (std::size_t stage = 0; stage < kernels.stages.size(); ++stage) {
            if (!plan.transposes_before[stage].empty()) {
                transpose_buffers(plan, kernels, group, stage, sub_block);
            }
            run_stage(plan, kernels, group, stage, sub_block);
        }
    }
}

} // namespace rondo::native
