// A control for each knob of the patch, and the menu of its presets.
#pragma once

#include "studio/studio.hpp"
#include "ui/widgets/switches.hpp"

namespace rondo::ui {

float width_of_knobs(const Theme& theme, const Studio& studio);
void draw_knobs(const Theme& theme, ImRect area, Studio& studio);

} // namespace rondo::ui
