// The piano on the screen, marked with the computer's keys.
#pragma once

#include "studio/studio.hpp"
#include "ui/widgets/widgets.hpp"

namespace rondo::ui {

/// With room for its row of controls.
constexpr float least_piano_width = 400;

/// `has_keys` is false while the computer's keys type instead.
void draw_piano(const Theme& theme, ImRect area, Studio& studio, bool has_keys);

} // namespace rondo::ui
