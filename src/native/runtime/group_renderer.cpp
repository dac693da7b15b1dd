#include "native/runtime/group_renderer.hpp"

namespace rondo::native {
namespace {

/// Below this many operations a frame, a group's work is not worth sharing between threads.
constexpr std::size_t least_shared_work = 200;

} // namespace

GroupRenderer::GroupRenderer(Executable executable, NativeOptions options)
    : options_(std::move(options)), code_(std::move(executable)) {
    is_parallel_ = plan_.schedule.lanes * count_operations(plan_.circuit) >= least_shared_work;
    buffers_.emplace_back(plan_.buffer_doubles, 0.0);
    if (code_.steady_plan) {
        steady_bounds_.emplace(*code_.steady_plan);
        buffers_[0].resize(std::max(plan_.buffer_doubles, code_.steady_plan->buffer_doubles), 0.0);
    }
}

void GroupRenderer::add_group(std::vector<VoiceGroup>& groups) {
    groups.emplace_back(plan_).mix.resize(is_parallel_ ? mix_.size() : 0, 0.0);
    sounding_.reserve(groups.capacity());
}

void GroupRenderer::allocate(Voice& voice) const {
    voice.values.resize(plan_.circuit.size());
    voice.line_memory.resize(plan_.line_doubles);
    voice.initialised.resize(plan_.lines.size());
    if (!options_.is_offline) { // or the audio thread would wait for the pages
        std::ranges::fill(voice.line_memory, 0.0);
        std::ranges::fill(voice.initialised, plan_.line_doubles);
    }
}

void GroupRenderer::find_sounding(std::span<VoiceGroup> groups) {
    // Only at multiples of `block_frames`, so that the caller's block size cannot change the plan.
    const bool may_become_steady = code_.steady_plan && block_.clock % block_frames == 0;
    sounding_.clear();
    for (VoiceGroup& group : groups) {
        if (group.is_dirty || (may_become_steady && !group.is_steady)) {
            group.prepare(controls_, bounds_, steady_bounds_ ? &*steady_bounds_ : nullptr,
                          block_.clock, {block_.input[0], block_.input[channel_stride]});
        }
        if (group.sounding_lanes != 0) {
            sounding_.push_back(&group);
            if (!group.is_steady && !code_.kernels) {
                code_.kernels = compile_kernels(plan_, options_.processor);
            }
        }
    }
}

void GroupRenderer::run(std::span<VoiceGroup> groups, const BlockArgs& block) {
    block_ = block;
    find_sounding(groups);
    if (is_parallel_ && options_.threads > 1 && sounding_.size() > 1 &&
        block.frames >= block_frames / 4) {
        if (!pool_) {
            buffers_.resize(options_.threads, Doubles(buffers_.front().size(), 0.0));
            pool_.emplace(options_.threads, std::bind_front(&GroupRenderer::run_group, this));
        }
        pool_->run(sounding_.size());
    } else {
        for (std::size_t n = 0; n < sounding_.size(); ++n) {
            run_group(n, 0);
        }
    }
    for (std::size_t n = 1; is_parallel_ && n < sounding_.size(); ++n) {
        for (const UnitId output : plan_.circuit.outputs) {
            const std::size_t first =
                static_cast<std::size_t>(plan_.circuit[output].value) * channel_size_;
            any_kernels().accumulate(&sounding_[n]->mix[first], &mix_[first],
                                     block.frames * channel_size_ / channel_stride);
        }
    }
}

void GroupRenderer::run_group(std::size_t n, std::size_t thread) {
    VoiceGroup& group = *sounding_[n];
    BlockArgs args = block_;
    args.buffers = buffers_[thread].data();
    args.mix = is_parallel_ && n > 0 ? group.mix.data() : mix_.data();
    group.save_checkpoint();
    group.is_steady ? run_stages(*code_.steady_plan, *code_.steady_kernels, group, args)
                    : run_stages(plan_, *code_.kernels, group, args);
}

bool GroupRenderer::drain(std::size_t channel, double* output, std::size_t frames) {
    double check = 0;
    const bool is_direct = output != nullptr && (frames & (plan_.schedule.width - 1)) == 0;
    any_kernels().drain(&mix_[channel * channel_size_], is_direct ? output : drained_.data(),
                        &check, frames);
    if (!is_direct && output != nullptr) {
        std::copy_n(drained_.begin(), frames, output);
    }
    return check == 0;
}

} // namespace rondo::native
