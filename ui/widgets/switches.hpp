// Controls that stand in a row of dials, for what has no values in between.
#pragma once

#include "ui/widgets/dial.hpp"

namespace rondo::ui {

constexpr float menu_width = 104;

/// `face.turn` is 0 or 1. It is true if it has been clicked. The switch is ImGui's last item.
bool flip_switch(const Theme& theme, const ImRect& area, const DialFace& face);

/// A button that shows `face.value`. It is true if it has been clicked, to open a menu under it.
bool menu_button(const Theme& theme, const ImRect& area, const DialFace& face);

/// Users' text is never read as an id.
bool menu_word(std::string_view word, bool is_chosen);

} // namespace rondo::ui
