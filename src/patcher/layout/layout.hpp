// Gives blocks their places: those that the text names, or else the most legible of a few layouts.
#pragma once

#include "patcher/layout/positions.hpp"

namespace rondo::patcher {

/// Sizes and places the blocks of a scope's diagram, marks its feedback, and routes its wires.
void arrange(Diagram& diagram, const Positions& positions, const Path& scope);

/// In columns, as the signal flows. Needs the blocks' sizes, and the feedback wires marked.
void lay_out(Diagram& diagram);

} // namespace rondo::patcher
