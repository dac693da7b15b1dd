// Small controls and ways of drawing that several panels use.
#pragma once

#include "ui/widgets/theme.hpp"

#include <optional>
#include <span>
#include <string>

namespace rondo::ui {

/// A child window over `area`, for as long as it lives. It scrolls only if asked to.
class Pane {
public:
    Pane(const char* name, const ImRect& area, ImVec2 padding = {}, ImU32 ground = 0,
         ImGuiWindowFlags flags = ImGuiWindowFlags_NoScrollbar |
                                  ImGuiWindowFlags_NoScrollWithMouse);
    Pane(const Pane&) = delete;
    Pane& operator=(const Pane&) = delete;
    ~Pane() { ImGui::EndChild(); }
};

class WithFont {
public:
    explicit WithFont(ImFont* font) { push_font(font); }
    WithFont(const WithFont&) = delete;
    WithFont& operator=(const WithFont&) = delete;
    ~WithFont() { ImGui::PopFont(); }
};

/// These take a strip off one side of `area`, and give it.
ImRect cut_left(ImRect& area, float width);
ImRect cut_right(ImRect& area, float width);
ImRect cut_top(ImRect& area, float height);
ImRect cut_bottom(ImRect& area, float height);

float width_of(ImFont* font, std::string_view text);
/// Ends it with an ellipsis if it is too wide.
std::string shortened(ImFont* font, std::string_view text, float width);
/// `anchor` is the point of the text that lies at `at`: {0, 0} is its top left, {1, 1} its bottom
/// right.
void draw_text(ImFont* font, ImVec2 at, ImU32 ink, std::string_view text, ImVec2 anchor = {});
/// As an item. Users' text is never read as a format or an id.
void label(std::string_view text, ImU32 ink = colour::text);
void wrapped_label(std::string_view text, ImU32 ink = colour::text);

/// For the last item, once the mouse has rested on it.
void tooltip(std::string_view text);

/// A button that is lit while `is_on`.
bool toggle_button(const char* text, bool is_on, ImVec2 size = {}, ImU32 light = colour::accent);
/// Fills `area` with a row of names. Gives the one that is chosen.
std::size_t tabs(const Theme& theme, const char* id, ImRect area,
                 std::span<const char* const> names, std::size_t chosen);
/// One line of any length, all selected when it is entered.
bool text_field(const char* id, std::string& text, const char* hint = "",
                ImGuiInputTextFlags flags = 0);
/// A line that can be dragged across its length. Gives how far the mouse is from it while it is.
float splitter(const char* name, const ImRect& line, const Theme& theme);

/// A few significant digits, with no exponent for everyday sizes.
std::string short_number(double value);
/// A comma counts as a decimal point. Nothing unless all of the text is one finite number.
std::optional<double> typed_number(std::string text);

/// "C4" for 60.
std::string note_name(int note);

} // namespace rondo::ui
