// Arithmetic as machine code. The C library takes one number a call, so its functions are inlined
// here as polynomials, which agree with it to a few units in the last place.
#pragma once

#include "native/codegen/code.hpp"
#include "signal/range.hpp"

#include <array>

namespace rondo::native {

/// In a loop, each sample waits for the last, so the length of a function's path is what counts.
enum class Goal : std::uint8_t { throughput, latency };

/// A narrow `range` of the first operand makes some functions shorter.
Val emit_arithmetic(Arithmetic operation, const std::vector<Val>& operands, Range range = {},
                    Goal goal = Goal::throughput);
std::array<Val, 2> emit_sine_and_cosine(Val angle, Range range);
Val emit_fused(Val a, Val b, Val c);
/// As `noise_at`.
Val emit_noise(Val counter);

} // namespace rondo::native
