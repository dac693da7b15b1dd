// A knob for each `param` of the patch.
#pragma once

#include "studio/studio.hpp"
#include "ui/widgets/dial.hpp"

namespace rondo::ui {

float width_of_knobs(const Theme& theme, std::size_t count);
void draw_knobs(const Theme& theme, const ImRect& area, Studio& studio);

} // namespace rondo::ui
