#include "native/runtime/group_renderer.hpp"

namespace rondo::native {
namespace {

/// Below this many operations a frame, a group's work is not worth sharing between threads.
constexpr std::size_t least_shared_work = 200;

} // namespace

GroupRenderer::GroupRenderer(Executable executable, NativeOptions options)
    : options_(std::move(options)), code_(std::move(executable)) {
    is_parallel_ = plan_.schedule.lanes * count_operations(plan_.circuit) >= least_shared_work;
    std::size_t buffer_doubles = 0;
    for (const std::optional<Plan>& plan : code_.plans) {
        buffer_doubles = std::max(buffer_doubles, plan ? plan->buffer_doubles : 0);
    }
    buffers_.emplace_back(buffer_doubles, 0.0);
}

/// If that fails, as when memory runs out, the controls go on moving in short steps.
void GroupRenderer::compile_ramps() {
    if (!code_.plans[Variant::ramping] || ramp_compiler_.joinable()) {
        return;
    }
    can_ramp_ = false;
    is_compiling_ramps_ = true;
    ramp_compiler_ = std::jthread([this](const std::stop_token& stop) {
        try {
            for (const Variant variant : {Variant::ramping, Variant::interpolating}) {
                if (code_.plans[variant] && !stop.stop_requested()) {
                    code_.kernels[variant] =
                        compile_kernels(code_.plans.of(variant), options_.processor, 1);
                }
            }
            can_ramp_ = !stop.stop_requested();
        } catch (const std::exception&) {
            can_ramp_ = false;
        }
        is_compiling_ramps_ = false;
    });
}

bool GroupRenderer::cancel_ramps() {
    ramp_compiler_.request_stop();
    return !is_compiling_ramps_;
}

void GroupRenderer::wait_for_ramps() {
    if (ramp_compiler_.joinable()) {
        ramp_compiler_.join();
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

void GroupRenderer::apply_jumps(std::span<VoiceGroup> groups, const BlockArgs& block) {
    // Only on a grid, so that the caller's block size cannot change the plan.
    constexpr std::size_t frames_between_checks = 4 * block_frames;
    const bool may_become_steady =
        code_.plans[Variant::steady] && block.clock % frames_between_checks == 0;
    for (VoiceGroup& group : groups) {
        const bool is_steady =
            group.variant == Variant::steady || group.variant == Variant::interpolating;
        if (group.is_dirty || (may_become_steady && !is_steady)) {
            prepare(group, block, 0);
        }
    }
}

void GroupRenderer::apply_ramps(std::span<VoiceGroup> groups, const BlockArgs& block,
                                std::size_t frames) {
    for (VoiceGroup& group : groups) {
        if (group.is_dirty || (group.ramp_end && (frames > 0 || group.ramp_end <= block.clock))) {
            prepare(group, block, frames);
        }
    }
}

void GroupRenderer::prepare(VoiceGroup& group, const BlockArgs& block, std::size_t ramp_frames) {
    group.prepare(control_rate_, block.clock, {block.input[0], block.input[channel_stride]},
                  ramp_frames);
}

void GroupRenderer::run(std::span<VoiceGroup> groups, const BlockArgs& block) {
    block_ = block;
    sounding_.clear();
    for (VoiceGroup& group : groups) {
        if (group.sounding_lanes != 0) {
            sounding_.push_back(&group);
            if (std::optional<Kernels>& kernels = code_.kernels[group.variant]; !kernels) {
                kernels = compile_kernels(code_.plans.of(group.variant), options_.processor);
            }
        }
    }
    run_sounding();
}

void GroupRenderer::run_again_guarded() {
    block_.is_guarded = true;
    run_sounding();
}

void GroupRenderer::run_sounding() {
    if (is_parallel_ && options_.threads > 1 && sounding_.size() > 1 &&
        block_.frames >= block_frames / 4) {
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
            first_kernels_.accumulate(&sounding_[n]->mix[first], &mix_[first],
                                      block_.frames * channel_size_ / channel_stride);
        }
    }
}

void GroupRenderer::run_group(std::size_t n, std::size_t thread) {
    VoiceGroup& group = *sounding_[n];
    BlockArgs args = block_;
    args.buffers = buffers_[thread].data();
    args.mix = is_parallel_ && n > 0 ? group.mix.data() : mix_.data();
    if (args.is_guarded) {
        group.restore_checkpoint();
    } else {
        group.save_checkpoint();
        if (!plan_.convolved_lines.empty() && args.clock % Convolver::hop == 0) {
            group.convolve_last_hop(args.clock);
        }
    }
    run_stages(code_.plans.of(group.variant), code_.kernels.of(group.variant), group, args);
}

bool GroupRenderer::drain(std::size_t channel, double* output, std::size_t frames) {
    double is_loud = 0;
    const bool is_direct = output != nullptr && (frames & (plan_.schedule.width - 1)) == 0;
    first_kernels_.drain(&mix_[channel * channel_size_], is_direct ? output : drained_.data(),
                         &is_loud, frames);
    if (!is_direct && output != nullptr) {
        std::copy_n(drained_.begin(), frames, output);
    }
    return is_loud == 0;
}

} // namespace rondo::native
