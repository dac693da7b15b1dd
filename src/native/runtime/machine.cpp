#include "native/runtime/machine.hpp"

#include <bit>

namespace rondo::native {
namespace {

/// For one voice, this is less work than turning a whole square.
void copy_apart(const double* from, std::size_t from_step, double* to, std::size_t to_step,
                std::size_t count) {
#pragma GCC unroll 8
    for (std::size_t n = 0; n < count; ++n) {
        to[n * to_step] = from[n * from_step];
    }
}

} // namespace

void Machine::run(Group& group, const Errand& errand) const {
    const std::size_t mix_width = plan_.mix_width();
    if (errand.clock < group.young_until) {
        group.clear_past(plan_, errand.clock, errand.frames);
    }
    for (std::size_t first = 0; first < errand.frames; first += group.stretch) {
        const Errand stretch{errand.input + first,
                             errand.buffers,
                             errand.mix + first * mix_width,
                             errand.clock + first,
                             std::min(group.stretch, errand.frames - first),
                             errand.is_guarded};
        for (std::size_t stage = 0; stage < kernels_.stages.size(); ++stage) {
            if (!plan_.turns_before[stage].empty()) {
                turn_buffers(group, stage, stretch);
            }
            run_stage(group, stage, stretch);
        }
    }
}

void Machine::turn_buffers(const Group& group, std::size_t stage, const Errand& stretch) const {
    const Schedule& schedule = plan_.schedule;
    double* const buffers = stretch.buffers;
    const std::size_t frames = stretch.frames;
    for (const Turn& turn : plan_.turns_before[stage]) {
        const bool is_to_time = schedule.stages[stage - 1].direction == Direction::across_voices;
        // One lane only. std::has_single_bit would be a library call on plain x86-64.
        if ((group.sounding_lanes & (group.sounding_lanes - 1)) == 0) {
            const auto lane = static_cast<std::size_t>(std::countr_zero(group.sounding_lanes));
            const std::size_t row = lane * plan_.stretch;
            is_to_time ? copy_apart(&buffers[turn.from + lane], schedule.lanes,
                                    &buffers[turn.to + row], 1, frames)
                       : copy_apart(&buffers[turn.from + row], 1, &buffers[turn.to + lane],
                                    schedule.lanes, frames);
            continue;
        }
        const TurnKernel kernel = kernels_.turn_to.at(is_to_time ? 0 : 1);
        for (std::size_t lane = 0; lane < schedule.lanes; lane += schedule.width) {
            const std::size_t row = lane * plan_.stretch;
            kernel(&buffers[turn.from + (is_to_time ? lane : row)],
                   &buffers[turn.to + (is_to_time ? row : lane)], frames);
        }
    }
}

void Machine::run_stage(Group& group, std::size_t stage, const Errand& stretch) const {
    const StageKernels& kernels = kernels_.stages[stage];
    const bool needs_care = kernels.has_output && (stretch.is_guarded || group.ending_lanes != 0);
    const StageKernel kernel =
        kernels.brisk != nullptr && !needs_care && stretch.frames % brisk_frames == 0
            ? kernels.brisk
            : kernels.general;
    const auto call = [&](std::size_t lane, bool is_ending) {
        kernel(&group.slots[lane], stretch.buffers + lane * plan_.stretch, stretch.input,
               stretch.mix, stretch.frames, stretch.clock,
               stretch.is_guarded ? Care::guard
               : is_ending        ? Care::measure
                                  : Care::none);
    };
    if (plan_.schedule.stages[stage].direction == Direction::across_voices) {
        call(0, group.ending_lanes != 0);
        return;
    }
    for (std::uint64_t left = group.sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        call(lane, (group.ending_lanes >> lane & 1U) != 0);
    }
}

} // namespace rondo::native
