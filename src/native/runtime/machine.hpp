// A plan's machine code, and how a group of voices is run through it.
#pragma once

#include "native/codegen/kernels.hpp"
#include "native/runtime/group.hpp"

namespace rondo::native {

/// One block's work.
struct Errand {
    const double* input = nullptr;
    double* buffers = nullptr;
    double* mix = nullptr;
    std::uint64_t clock = 0;
    std::size_t frames = 0;
    bool is_guarded = false;
};

class Machine {
public:
    /// The plan must outlive it.
    Machine(const Plan& plan, const std::string& processor)
        : plan_(plan), kernels_(compile_kernels(plan, processor)) {}

    /// Different groups may run at once, given buffers and mixes of their own.
    void run(Group& group, const Errand& errand) const;
    [[nodiscard]] DrainKernel drain() const { return kernels_.drain; }
    [[nodiscard]] GatherKernel gather() const { return kernels_.gather; }

private:
    void turn_buffers(const Group& group, std::size_t stage, const Errand& stretch) const;
    void run_stage(Group& group, std::size_t stage, const Errand& stretch) const;

    const Plan& plan_;
    Kernels kernels_;
};

} // namespace rondo::native
