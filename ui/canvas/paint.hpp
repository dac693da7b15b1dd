// Draws the diagram, and the gesture that is under way.
#pragma once

#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

/// `diagram` is the board's, but with any blocks in hand where the mouse has them.
void paint_grid(const CanvasState& state);
void paint_wires(const CanvasState& state, const patcher::Diagram& diagram);
void paint_blocks(const CanvasState& state, const patcher::Diagram& diagram);
void paint_gesture(const CanvasState& state);

/// Blocks of one family, such as filters, share a colour.
ImU32 colour_of_category(std::string_view category);
/// Of the wires that leave it.
ImU32 colour_of_output(const patcher::Block& block);

} // namespace rondo::ui
