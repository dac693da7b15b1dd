// Runs groups of voices into one mix, and chooses the plan and the thread for each.
#pragma once

#include "native/runtime/run_stages.hpp"
#include "native/runtime/thread_pool.hpp"

namespace rondo::native {

class GroupRenderer {
public:
    GroupRenderer(Executable executable, NativeOptions options);

    [[nodiscard]] const Executable& code() const { return code_; }
    [[nodiscard]] const NativeOptions& options() const { return options_; }
    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] ControlRate& control_rate() { return control_rate_; }
    void add_group(std::vector<VoiceGroup>& groups);
    void allocate(Voice& voice) const;

    /// As those of Voices.
    void compile_ramps();
    void wait_for_ramps();
    bool cancel_ramps();
    [[nodiscard]] bool can_ramp() const { return can_ramp_; }

    /// Before each block, these bring the groups up to date with their voices' inputs. The first
    /// starts new notes. The second ends old ramps, and takes `frames` for what has changed since.
    void apply_jumps(std::span<VoiceGroup> groups, const BlockArgs& block);
    void apply_ramps(std::span<VoiceGroup> groups, const BlockArgs& block, std::size_t frames);
    /// Adds one block of every sounding voice to the mix. `block.buffers` and `.mix` are unused.
    void run(std::span<VoiceGroup> groups, const BlockArgs& block);
    /// Runs the last block again, from the state before it, and guards each voice.
    void run_again_guarded();
    /// Takes a channel out of the mix. False if a sample is NaN or too loud. `output` may be null.
    bool drain(std::size_t channel, double* output, std::size_t frames);

private:
    void prepare(VoiceGroup& group, const BlockArgs& block, std::size_t ramp_frames);
    void run_sounding();
    void run_group(std::size_t n, std::size_t thread);

    NativeOptions options_;
    Executable code_;
    const Plan& plan_ = code_.plans.of(Variant::general);
    const Kernels& first_kernels_ =
        code_.kernels.of(code_.kernels[Variant::steady] ? Variant::steady : Variant::general);
    ControlRate control_rate_{code_.plans};
    std::size_t channel_size_ = channel_stride * plan_.mix_width();
    bool is_parallel_ = false; // each group has its own mix, and the mixes are added in order

    BlockArgs block_;
    std::vector<VoiceGroup*> sounding_;
    std::vector<Doubles> buffers_; // by thread
    Doubles mix_ = Doubles((probe_channel + 1) * channel_size_, 0.0);
    Doubles drained_ = Doubles(channel_stride, 0.0);
    std::atomic<bool> can_ramp_ = true;
    std::atomic<bool> is_compiling_ramps_ = false;
    // These are last, since their threads use all the rest.
    std::optional<ThreadPool> pool_;
    std::jthread ramp_compiler_;
};

} // namespace rondo::native
