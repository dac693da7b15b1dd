// Band-limited copies of a wave's cycle, for an oscillator to choose among by its pitch.
#pragma once

#include "language/cache_aligned.hpp"

#include <cstddef>
#include <span>

namespace rondo {

/// instruments/library/tables.rondo reads this layout.
constexpr std::size_t mipmap_points = 4096;

/// How many levels a cycle of that many points needs.
std::size_t count_mipmaps(std::size_t cycle_points);

/// For each of the `cycles` in `all`, `levels` copies, each of `mipmap_points` and then its first
/// point again. Level 0 is silent, and level n has the harmonics up to 2^((n - 1)/4).
Doubles mipmaps_of(std::span<const double> all, std::size_t cycles, std::size_t levels);

} // namespace rondo
