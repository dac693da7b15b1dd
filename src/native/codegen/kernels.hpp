// The machine code of a plan.
#pragma once

#include "native/codegen/jit.hpp"
#include "native/plan.hpp"

namespace rondo::native {

/// How much a stage does to its output besides mixing it.
enum class Care : std::uint64_t {
    none,
    measure, // applies any fade, and measures the energy
    guard    // also mutes samples above `loudest_voice`
};

/// Runs a stage for `frames`, and adds any output to `mix`. Along time it runs one voice, whose
/// lane `slots` and `buffers` point at.
using StageKernel = void (*)(double* slots, double* buffers, const double* input, double* mix,
                             std::size_t frames, std::uint64_t clock, Care care);

/// Turns the buffer of `width` neighbouring voices, whose first lane both addresses point at.
using TurnKernel = void (*)(const double* from, double* to, std::size_t frames);

/// Moves one channel of the mix to `samples`, with up to a vector of zeros after it, and clears
/// the mix. `check` is left NaN if a sample was not finite, and else 0.
using DrainKernel = void (*)(double* mix, double* samples, double* check, std::size_t frames);

/// Adds `count` numbers of one mix to another, with the zeros up to a whole vector, and clears
/// them.
using GatherKernel = void (*)(double* from, double* to, std::size_t count);

/// A small stage across voices has a second, unrolled kernel. It gives the same samples, but takes
/// no Care, and only a multiple of this many frames.
constexpr std::size_t brisk_frames = 4;

struct StageKernels {
    StageKernel general = nullptr;
    StageKernel brisk = nullptr;
    bool has_output = false;
};

struct Kernels {
    std::vector<StageKernels> stages{};
    std::array<TurnKernel, 2> turn_to{}; // by Direction
    DrainKernel drain = nullptr;
    GatherKernel gather = nullptr;
    std::vector<std::unique_ptr<Jit>> homes{}; // of their code
};

/// A large plan is compiled on several threads.
Kernels compile_kernels(const Plan& plan, const std::string& processor);

void emit_stage(const Plan& plan, std::size_t stage, LLVMModuleRef module, const std::string& name);
bool is_worth_unrolling(const Schedule& schedule, std::size_t stage);
void emit_brisk_stage(const Plan& plan, std::size_t stage, LLVMModuleRef module,
                      const std::string& name);

} // namespace rondo::native
