// What lies over the diagram and does not move with it.
#pragma once

#include "ui/canvas/board.hpp"

namespace rondo::ui {

/// The way back out of opened blocks, and the buttons.
void draw_bar(Board& board, const ImRect& bar);

/// How to begin, on an empty canvas; or why the diagram cannot be edited as it stands.
void draw_advice(const Board& board);

/// A button on each loop that has no delay.
void offer_delays(Board& board);

} // namespace rondo::ui
