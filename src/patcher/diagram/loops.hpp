// Which wires close a diagram's loops, and which loops lack a delay.
#pragma once

#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

/// Where blocks are placed, those that run leftwards are chosen; else those that go into a delay.
void mark_feedback(Diagram& diagram, const std::vector<bool>& is_placed);

/// Marks the loops that surely have no delay, and those among the blocks that the compiler blames.
void mark_missing_delays(Diagram& diagram, const std::vector<bool>& is_blamed);

/// All blocks are unheard unless `is_scope_heard`.
void mark_unheard(Diagram& diagram, bool is_scope_heard);

} // namespace rondo::patcher
