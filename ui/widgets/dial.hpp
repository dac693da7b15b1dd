// A round control with its name above and its value below.
#pragma once

#include "ui/widgets/widgets.hpp"

namespace rondo::ui {

constexpr float dial_width = 76;

struct DialFace {
    std::string_view name;
    std::string value;
    std::string help;
    double turn = 0; // from 0 to 1
    double rest = 0; // where its arc starts
    ImU32 ink = colour::accent;
};

struct DialChange {
    std::optional<double> turn{};
    std::optional<std::string> typed{};
    bool is_reset = false;
    bool wants_menu = false;
    bool is_taken_or_left = false; // a drag begins or ends
};

/// Above the control. What comes before a `.`, which is the name of an import, has a line of its
/// own.
void draw_dial_name(const Theme& theme, const ImRect& area, std::string_view name);

/// Each needs an id of its own on ImGui's stack.
DialChange dial(const Theme& theme, const ImRect& area, const DialFace& face);

} // namespace rondo::ui
