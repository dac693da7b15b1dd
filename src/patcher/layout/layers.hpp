// Orders and spaces the blocks within their columns, so that wires run straight and seldom cross
// (Sugiyama's method).
#pragma once

#include "patcher/layout/columns.hpp"

namespace rondo::patcher {

constexpr float column_gap = 24;
constexpr float block_gap = 24;
constexpr float lane_gap = 8; // between wires that cross a column side by side

/// Sets every block's position, and gives about how many wires then cross.
std::size_t place_in_columns(Diagram& diagram, const Columns& columns);

} // namespace rondo::patcher
