// Runs a plan's kernels on one group of voices, a sub-block at a time.
#pragma once

#include "native/codegen/kernels.hpp"
#include "native/runtime/voice_group.hpp"

namespace rondo::native {

/// What the kernels need for one block, or for a sub-block of it.
struct BlockArgs {
    const double* input = nullptr;
    double* buffers = nullptr;
    double* mix = nullptr;
    std::uint64_t clock = 0;
    std::size_t frames = 0;
    bool is_guarded = false;
    std::size_t into_buffers = 0; // the frames of them that earlier sub-blocks have used
};

/// Different groups may run at once, given buffers and mixes of their own.
void run_stages(const Plan& plan, const Kernels& kernels, VoiceGroup& group,
                const BlockArgs& block);

} // namespace rondo::native
