// What lies over the diagram and does not move with it.
#pragma once

#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

/// The way back out of opened blocks, and the buttons.
void draw_bar(CanvasState& state, const ImRect& bar);

/// How to begin, on an empty canvas; or why the diagram cannot be edited as it stands.
void draw_advice(const CanvasState& state);

/// A button on each loop that has no delay.
void offer_delays(CanvasState& state);

} // namespace rondo::ui
