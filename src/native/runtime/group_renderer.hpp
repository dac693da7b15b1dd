// Runs groups of voices into one mix, and chooses the plan and the thread for each.
#pragma once

#include "native/runtime/run_stages.hpp"
#include "native/runtime/thread_pool.hpp"

namespace rondo::native {

class GroupRenderer {
public:
    GroupRenderer(Executable executable, NativeOptions options);

    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] const Controls& controls() const { return controls_; }
    [[nodiscard]] DelayBounds& bounds() { return bounds_; }
    void add_group(std::vector<VoiceGroup>& groups);
    void allocate(Voice& voice) const;

    /// Adds one block of every sounding voice to the mix. `block.buffers` and `.mix` are unused.
    void run(std::span<VoiceGroup> groups, const BlockArgs& block);
    /// Takes a channel out of the mix. False if a sample was not finite. `output` may be null.
    bool drain(std::size_t channel, double* output, std::size_t frames);

private:
    void find_sounding(std::span<VoiceGroup> groups);
    void run_group(std::size_t n, std::size_t thread);
    [[nodiscard]] const Kernels& any_kernels() const {
        return code_.steady_kernels ? *code_.steady_kernels : *code_.kernels;
    }

    NativeOptions options_;
    Executable code_;
    const Plan& plan_ = code_.plan;
    Controls controls_{plan_};
    DelayBounds bounds_{plan_};
    std::optional<DelayBounds> steady_bounds_;
    std::size_t channel_size_ = channel_stride * plan_.mix_width();
    bool is_parallel_ = false; // each group has its own mix, and the mixes are added in order

    BlockArgs block_;
    std::vector<VoiceGroup*> sounding_;
    std::vector<Doubles> buffers_; // by thread
    Doubles mix_ = Doubles((probe_channel + 1) * channel_size_, 0.0);
    Doubles drained_ = Doubles(channel_stride, 0.0);
    std::optional<ThreadPool> pool_; // last: its threads use all the rest
};

} // namespace rondo::native
