// What keys, menus and buttons ask of the canvas.
#pragma once

#include "ui/canvas/canvas_state.hpp"
#include "ui/widgets/keystroke.hpp"

namespace rondo::ui {

void obey(CanvasState& state, const Keystroke& stroke);

/// The context menu for `target`, as the items of an open popup.
void offer_actions(CanvasState& state, const Hit& target, patcher::Point place);

/// Each opens a field over the block.
void type_number(CanvasState& state, const patcher::Block& block, std::size_t word);
void type_name(CanvasState& state, const patcher::Block& block);
void type_formula(CanvasState& state, const patcher::Block& block);
bool can_rename(const patcher::Block& block);

void insert_delay(CanvasState& state, patcher::PortRef port);
void tidy(CanvasState& state);

} // namespace rondo::ui
