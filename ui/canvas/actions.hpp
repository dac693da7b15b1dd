// What keys, menus and buttons ask of the canvas.
#pragma once

#include "ui/canvas/board.hpp"
#include "ui/widgets/stroke.hpp"

namespace rondo::ui {

void obey(Board& board, const Stroke& stroke);

/// The context menu for `target`, as the items of an open popup.
void offer_actions(Board& board, const Hit& target, patcher::Point place);

/// Each opens a field over the block.
void type_number(Board& board, const patcher::Block& block, std::size_t word);
void type_name(Board& board, const patcher::Block& block);
void type_formula(Board& board, const patcher::Block& block);
bool can_rename(const patcher::Block& block);

void insert_delay(Board& board, patcher::PortRef port);
void tidy(Board& board);

} // namespace rondo::ui
