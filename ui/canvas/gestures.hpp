#pragma once

#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

/// Turns this frame's mouse into hovering, gestures and edits.
void follow_mouse(CanvasState& state);

/// How far the selected blocks have been dragged.
patcher::Point distance_moved(const CanvasState& state);

/// Why the block under the mouse does not take the wire in hand. Empty if nothing is amiss.
std::string why_no_wire(const CanvasState& state, const Gesture& gesture);

} // namespace rondo::ui
