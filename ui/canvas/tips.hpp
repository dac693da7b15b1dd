#pragma once

#include "ui/canvas/board.hpp"

namespace rondo::ui {

/// A tooltip for what the mouse is on, or for what dropping would do.
void explain(const Board& board, bool has_rested);

} // namespace rondo::ui
