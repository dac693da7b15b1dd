// What keys, menus and buttons ask of the canvas.
#pragma once

#include "ui/canvas/board.hpp"
#include "ui/stroke.hpp"

namespace rondo::ui {

void obey(Board& board, const Stroke& stroke);

/// The context menu for `target`, as the items of an open popup.
void offer_actions(Board& board, const Hit& target, patch::Point place);

/// Each opens a field over the block.
void type_number(Board& board, const patch::Block& block, std::size_t word);
void type_name(Board& board, const patch::Block& block);
void type_formula(Board& board, const patch::Block& block);
bool can_rename(const patch::Block& block);

void insert_delay(Board& board, patch::PortRef port);
void tidy(Board& board);

} // namespace rondo::ui
