// Ways to share blocks out among columns, so that every wire but feedback runs to the right.
#pragma once

#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

/// For each block, its column.
using Columns = std::vector<std::size_t>;

/// As few columns as there can be, with short wires.
Columns fewest_columns(const Diagram& diagram);

/// Each block as far right as it can be in a column whose blocks come to at most `height`.
Columns columns_within(const Diagram& diagram, float height);

} // namespace rondo::patcher
