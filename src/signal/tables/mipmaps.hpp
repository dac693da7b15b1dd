// Band-limited copies of a wave's cycle, for an oscillator to choose among by its pitch.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace rondo {

/// instruments/library/tables.rondo reads this layout.
constexpr std::size_t mipmap_points = 4096;

/// How many levels a cycle of that many points needs.
std::size_t count_mipmaps(std::size_t cycle_points);

/// Appends `levels` cycles, each of `mipmap_points` and then its first point again. Level 0 is
/// silent, and level n has the harmonics up to 2^((n - 1)/4).
void append_mipmaps(std::span<const double> cycle, std::size_t levels, std::vector<double>& points);

} // namespace rondo
