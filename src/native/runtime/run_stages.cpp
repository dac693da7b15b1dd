#include "native/runtime/run_stages.hpp"

#include "language/vectorised.hpp"

#include <bit>
#include <cstring>
#include <numeric>
#include <utility>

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
    const std::size_t frames = sub_block.frames;
    for (const Transpose& transpose : plan.transposes_after[stage]) {
        const bool is_to_time = schedule.stages[stage].direction == Direction::across_voices;
        double* const rows = sub_block.buffers + (is_to_time ? transpose.to : transpose.from) +
                             sub_block.into_buffers;
        double* const columns = sub_block.buffers + (is_to_time ? transpose.from : transpose.to) +
                                sub_block.into_buffers * schedule.lanes;
        // One lane only. std::has_single_bit would be a library call on plain x86-64.
        if ((group.sounding_lanes & (group.sounding_lanes - 1)) == 0) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(group.sounding_lanes));
            double* const row = rows + lane * plan.max_sub_block;
            is_to_time ? copy_strided(columns + lane, schedule.lanes, row, 1, frames)
                       : copy_strided(row, 1, columns + lane, schedule.lanes, frames);
            continue;
        }
        const TransposeKernel kernel = kernels.transpose_to.at(is_to_time ? 0 : 1);
        for (std::size_t lane = 0; lane < schedule.lanes; lane += schedule.width) {
            double* const row = rows + lane * plan.max_sub_block;
            is_to_time ? kernel(columns + lane, row, frames) : kernel(row, columns + lane, frames);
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
    const bool is_across = plan.schedule.stages[stage].direction == Direction::across_voices;
    double* const buffers =
        sub_block.buffers + sub_block.into_buffers * (is_across ? plan.schedule.lanes : 1);
    const auto call = [&](std::size_t lane, bool is_ending) {
        kernel(&group.slots[lane], buffers + lane * plan.max_sub_block, sub_block.input,
               sub_block.mix, sub_block.frames, sub_block.clock,
               sub_block.is_guarded ? CheckMode::guard
               : is_ending          ? CheckMode::measure
                                    : CheckMode::none);
    };
    if (is_across) {
        call(0, group.ending_lanes != 0);
        return;
    }
    for (LaneMask left = group.sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        call(lane, (group.ending_lanes >> lane & 1U) != 0);
    }
}

void run_some(const Plan& plan, const Kernels& kernels, VoiceGroup& group, std::size_t first_stage,
              std::size_t end_stage, const BlockArgs& sub_block) {
    for (std::size_t stage = first_stage; stage < end_stage; ++stage) {
        run_stage(plan, kernels, group, stage, sub_block);
        if (!plan.transposes_after[stage].empty()) {
            transpose_buffers(plan, kernels, group, stage, sub_block);
        }
    }
}

RONDO_VECTORISED double least_of(const double* numbers, std::size_t count) {
    constexpr std::size_t step = 8;
    FourDoubles least = FourDoubles{} + numbers[0];
    const std::size_t whole = count - count % step;
    for (std::size_t first = 0; first < whole; first += step) {
        FourDoubles a;
        FourDoubles b;
        std::memcpy(&a, numbers + first, sizeof a);
        std::memcpy(&b, numbers + first + 4, sizeof b);
        a = a < b ? a : b;
        least = least < a ? least : a;
    }
    return std::accumulate(numbers + whole, numbers + count,
                           std::min({least[0], least[1], least[2], least[3]}), std::ranges::min);
}

/// From the lengths that the lead stages have just computed.
std::size_t swept_sub_block(const Plan& plan, const VoiceGroup& group, const BlockArgs& lead) {
    std::size_t frames = lead.frames;
    for (LaneMask left = group.sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        std::optional<UnitId> measured;
        double shortest = 0;
        for (const UnitId id : plan.schedule.swept_taps) {
            const Unit& tap = plan.circuit[id];
            if (plan.sub_block_for(id, 0) >= frames) {
                continue;
            }
            if (std::exchange(measured, tap.operands[0]) != tap.operands[0]) {
                shortest = least_of(lead.buffers + lane * plan.max_sub_block +
                                        plan.buffer_of(tap.operands[0], Direction::along_time),
                                    lead.frames);
            }
            frames = std::min(frames, plan.sub_block_for(id, shortest + tap.value));
        }
    }
    return frames;
}

BlockArgs part_of(BlockArgs block, std::size_t first, std::size_t most_frames, const Plan& plan) {
    block.input += first;
    block.mix += first * plan.mix_width();
    block.clock += first;
    block.frames = std::min(most_frames, block.frames - first);
    return block;
}

} // namespace

void run_stages(const Plan& plan, const Kernels& kernels, VoiceGroup& group,
                const BlockArgs& block) {
    if (block.clock < group.onset_end) {
        group.clear_ahead_of_taps(plan, block.clock, block.frames);
    }
    const std::size_t lead_stages = plan.schedule.lead_stages;
    const std::size_t lead_frames = lead_stages > 0 ? plan.max_sub_block : group.sub_block_frames;
    for (std::size_t done = 0; done < block.frames; done += lead_frames) {
        const BlockArgs lead = part_of(block, done, lead_frames, plan);
        run_some(plan, kernels, group, 0, lead_stages, lead);
        const std::size_t frames =
            lead_stages > 0 ? std::min(group.sub_block_frames, swept_sub_block(plan, group, lead))
                            : lead_frames;
        for (std::size_t first = 0; first < lead.frames; first += frames) {
            BlockArgs sub_block = part_of(lead, first, frames, plan);
            sub_block.into_buffers = first;
            run_some(plan, kernels, group, lead_stages, kernels.stages.size(), sub_block);
        }
    }
}

} // namespace rondo::native
