// Generates a plan's machine code: a kernel for each stage, and a few that move samples about.
#pragma once

#include "native/codegen/jit.hpp"
#include "native/ir/options.hpp"
#include "native/ir/plan.hpp"

namespace rondo::native {

/// How much a stage does to its output besides mixing it.
enum class CheckMode : std::uint64_t {
    none,
    measure, // applies any fade, and measures the energy
    guard    // also mutes samples above `loudest_voice`
};

/// Runs a stage for `frames`, and adds any output to `mix`. Along time it runs one voice, whose
/// lane `slots` and `buffers` point at.
using StageKernel = void (*)(double* slots, double* buffers, const double* input, double* mix,
                             std::size_t frames, std::uint64_t clock, CheckMode check_mode);

/// Transposes the buffer of `width` neighbouring voices, whose first lane both addresses point at.
using TransposeKernel = void (*)(const double* from, double* to, std::size_t frames);

/// Moves one channel of the mix to `samples`, with up to a vector of zeros after it, and clears
/// the mix. `is_loud` is left 1 if a sample is NaN or above `loudest_voice`, and else 0.
using DrainKernel = void (*)(double* mix, double* samples, double* is_loud, std::size_t frames);

/// Adds `count` numbers of one mix to another, with the zeros up to a whole vector, and clears
/// them.
using AccumulateKernel = void (*)(double* from, double* to, std::size_t count);

/// A small stage across voices has a second, unrolled kernel. It gives the same samples, but only
/// for CheckMode::none, and for a multiple of this many frames.
constexpr std::size_t unrolled_frames = 4;

struct StageKernels {
    StageKernel general = nullptr;
    StageKernel unrolled = nullptr;
    bool has_output = false;
};

struct Kernels {
    std::vector<StageKernels> stages{};
    std::array<TransposeKernel, 2> transpose_to{}; // by Direction
    DrainKernel drain = nullptr;
    AccumulateKernel accumulate = nullptr;
    std::vector<std::shared_ptr<Jit>> jits{}; // they own the code
};

/// A network's plans, and the machine code that they have so far.
struct Executable {
    Plans plans;
    ByVariant<Kernels> kernels{};
};

/// Compiles what the first sample needs. That is not the code for ramps, and in a render that has a
/// steady-state plan, it is only that plan.
Executable generate_code(Plans plans, const NativeOptions& options);

/// A large plan is compiled on several threads.
Kernels compile_kernels(const Plan& plan, const std::string& processor,
                        std::size_t most_threads = 8);

} // namespace rondo::native
