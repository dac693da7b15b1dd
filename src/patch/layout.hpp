// Places blocks in columns, in the order in which the signal flows (Sugiyama's method).
#pragma once

#include "patch/diagram.hpp"

namespace rondo::patch {

/// Needs the blocks' sizes, and the feedback wires marked.
void lay_out(Diagram& diagram);

/// Puts each block that has no place yet in a free one, beside those that it is wired to.
void place_the_rest(Diagram& diagram, std::vector<bool> is_placed);

} // namespace rondo::patch
