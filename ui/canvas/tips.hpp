#pragma once

#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

/// A tooltip for what the mouse is on, or for what dropping would do.
void explain(const CanvasState& state, bool has_rested);

} // namespace rondo::ui
