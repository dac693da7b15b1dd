#include "ui/panels/piano.hpp"

#include "ui/window.hpp"

#include <fmt/core.h>

#include <set>

namespace rondo::ui {
namespace {

constexpr Keyboard::Finger mouse = -1;
constexpr std::array voicing_labels{"Poly", "Mono", "Legato"};

struct PianoKey {
    int note = 0;
    ImRect box;
    bool is_black = false;
};

bool is_black(int note) {
    return std::string_view("-#-#--#-#-#-")[static_cast<std::size_t>(note % 12)] == '#';
}

/// The white ones first, so that the black ones lie over them.
std::vector<PianoKey> lay_keys(const Theme& theme, const ImRect& area, int lowest_played) {
    const int whites = std::clamp(static_cast<int>(area.GetWidth() / theme.px(23)), 11, 36);
    const float width = area.GetWidth() / static_cast<float>(whites);
    std::vector<PianoKey> keys;
    int white = 0;
    for (int note = std::max(
             0, lowest_played - 12 * ((whites - 8) / 14 + (whites >= 18 && whites < 22 ? 1 : 0)));
         white < whites && note < 128; ++note) {
        const float x = area.Min.x + static_cast<float>(white) * width;
        if (is_black(note)) {
            keys.push_back({note,
                            {IM_ROUND(x - 0.33F * width), area.Min.y, IM_ROUND(x + 0.3F * width),
                             area.Min.y + 0.58F * area.GetHeight()},
                            true});
        } else {
            keys.push_back({note, {IM_ROUND(x), area.Min.y, IM_ROUND(x + width), area.Max.y}});
            ++white;
        }
    }
    std::ranges::stable_sort(keys, {}, &PianoKey::is_black);
    return keys;
}

void draw_key(const Theme& theme, const PianoKey& key, const Studio& studio, bool has_keys) {
    const bool is_down = studio.keyboard.is_down(key.note) || studio.is_midi_key_down(key.note);
    const ImU32 ink = is_down ? colour::accent : key.is_black ? rgb(0x1C1F27) : rgb(0xDDE1EA);
    ImGui::GetWindowDrawList()->AddRectFilled(key.box.Min,
                                              key.box.Max - theme.px(key.is_black ? 0 : 1, 0), ink,
                                              theme.px(3), ImDrawFlags_RoundCornersBottom);
    const ImVec2 foot{key.box.GetCenter().x, key.box.Max.y - theme.px(3)};
    const auto step = static_cast<std::size_t>(key.note - studio.keyboard.lowest_note());
    const bool is_marked = has_keys && step < note_keys.size();
    if (is_marked) {
        draw_text(theme.font(Face::bold, 13), foot,
                  key.is_black && !is_down ? colour::text : colour::raised,
                  Window::cap_of(note_keys[step]), {0.5F, 1});
    }
    if (key.note % 12 == 0) {
        draw_text(theme.font(Face::regular, 11), foot - theme.px(0, is_marked ? 13 : 0),
                  colour::faint, note_name(key.note), {0.5F, 1});
    }
}

/// Gives -1, 0 or 1.
int stepper(const Theme& theme, const std::string& text, const char* name, char down, char up) {
    ImGui::PushID(name);
    const bool goes_down = ImGui::Button("−", theme.px(20, 0));
    tooltip(fmt::format("{} down ({})", name, Window::cap_of(down)));
    ImGui::SameLine(0, theme.px(2));
    const bool goes_up = ImGui::Button("+", theme.px(20, 0));
    tooltip(fmt::format("{} up ({})", name, Window::cap_of(up)));
    ImGui::SameLine(0, theme.px(6));
    label(text, colour::muted);
    ImGui::SameLine(0, theme.px(14));
    ImGui::PopID();
    return static_cast<int>(goes_up) - static_cast<int>(goes_down);
}

void draw_voicing_menu(Voicing voicing, double glide, Workspace& workspace) {
    constexpr std::array helps{"Each key has its own note", "A new key ends the last note",
                               "An overlapping key changes the pitch of the note that sounds"};
    for (std::size_t n = 0; n < voicing_labels.size(); ++n) {
        if (ImGui::MenuItem(voicing_labels.at(n), nullptr, voicing == static_cast<Voicing>(n))) {
            workspace.set_voicing({.voicing = static_cast<Voicing>(n)});
        }
        tooltip(helps.at(n));
    }
    ImGui::Separator();
    for (const double seconds : std::set{0.0, 0.03, 0.06, 0.12, 0.25, 0.5, 1.0, glide}) {
        const std::string text = seconds == 0 ? "No glide" : fmt::format("Glide {} s", seconds);
        if (ImGui::MenuItem(text.c_str(), nullptr, glide == seconds)) {
            workspace.set_voicing({.glide = seconds});
        }
    }
}

void draw_voicing(Studio& studio) {
    const Voicing voicing = studio.outcome().voicing.voicing.value_or(Voicing::poly);
    const double glide = studio.outcome().voicing.glide.value_or(0);
    const std::string text =
        fmt::format("{}{}###voicing", voicing_labels.at(static_cast<std::size_t>(voicing)),
                    glide > 0 ? ", glide" : "");
    if (ImGui::Button(text.c_str())) {
        ImGui::OpenPopup("voicing menu");
    }
    tooltip("Voicing and glide. The choice is written into the text, as a comment.");
    ImGui::SetNextWindowPos(ImGui::GetItemRectMin(), ImGuiCond_Always, {0, 1});
    if (ImGui::BeginPopup("voicing menu")) {
        const WithFont font(ImGui::GetIO().FontDefault);
        draw_voicing_menu(voicing, glide, studio.workspace);
        ImGui::EndPopup();
    }
}

void draw_controls(const Theme& theme, ImVec2 corner, Studio& studio) {
    Keyboard& keyboard = studio.keyboard;
    const WithFont font(theme.font(Face::regular, Theme::small));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, theme.px(6, 2));
    ImGui::SetCursorScreenPos(corner);
    keyboard.shift_octave(stepper(theme, fmt::format("Octave {}", keyboard.lowest_note() / 12 - 1),
                                  "Octave", 'Z', 'X'));
    if (const int steps =
            stepper(theme, fmt::format("Velocity {}", keyboard.velocity()), "Velocity", 'C', 'V');
        steps != 0) {
        keyboard.shift_velocity(steps);
    }
    if (toggle_button("Sustain", keyboard.sustains())) {
        keyboard.set_sustain(!keyboard.sustains());
    }
    tooltip("The sustain pedal (hold Space)");
    if (studio.outcome().is_instrument) {
        ImGui::SameLine(0, theme.px(4));
        draw_voicing(studio);
    }
    ImGui::PopStyleVar();
}

} // namespace

void draw_piano(const Theme& theme, ImRect area, Studio& studio, bool has_keys) {
    const Pane pane("piano", area);
    area.Expand(ImVec2(0, 0) - theme.px(6, 6));
    draw_controls(theme, cut_top(area, theme.px(23)).Min, studio);
    const std::vector<PianoKey> keys = lay_keys(theme, area, studio.keyboard.lowest_note());
    ImGui::SetCursorScreenPos(area.Min);
    ImGui::InvisibleButton("keys", ImMax(area.GetSize(), {1, 1}));
    const ImVec2 pointer = ImGui::GetMousePos();
    const auto pointed = std::find_if(
        keys.rbegin(), keys.rend(), [&](const PianoKey& key) { return key.box.Contains(pointer); });
    if (ImGui::IsItemActive() && pointed != keys.rend()) {
        const float depth =
            (pointer.y - area.Min.y) / pointed->box.GetHeight(); // harder at the tip
        studio.keyboard.press(mouse, pointed->note, static_cast<int>(40 + 87 * depth));
    } else {
        studio.keyboard.lift(mouse);
    }
    for (const PianoKey& key : keys) {
        draw_key(theme, key, studio, has_keys);
    }
}

} // namespace rondo::ui
