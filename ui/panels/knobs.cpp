#include "ui/panels/knobs.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

/// As an undo step of its own.
void set_knob(Studio& studio, const std::string& name, double value) {
    studio.workspace.document.end_typing();
    studio.move_knob(name, value);
    studio.workspace.document.end_typing();
}

void draw_menu(Studio& studio, const KnobState& state) {
    const std::string& name = state.knob.name;
    if (ImGui::MenuItem("Reset", "Double-click")) {
        set_knob(studio, name, state.first_value);
    }
    ImGui::Separator();
    if (ImGui::MenuItem("MIDI learn", nullptr, studio.learning_knob == name)) {
        studio.learning_knob = studio.learning_knob == name ? "" : name;
    }
    if (ImGui::MenuItem("Forget its controller", nullptr, false,
                        studio.settings.learned.contains(name))) {
        studio.settings.learned.erase(name);
    }
}

void draw_knob(const Theme& theme, const ImRect& area, Studio& studio, const KnobState& state) {
    const Knob& knob = state.knob;
    const auto learned = studio.settings.learned.find(knob.name);
    const bool is_learned = learned != studio.settings.learned.end();
    const bool is_learning = studio.learning_knob == knob.name;
    const std::string range =
        fmt::format("{} to {}", short_number(knob.lowest), short_number(knob.highest));
    const DialChange change =
        dial(theme, area,
             {knob.name, is_learning ? "move a CC" : short_number(state.value),
              fmt::format("{}: {}{}\nDrag to turn, finely with Shift. Double-click for {}. "
                          "Right-click for MIDI learn.",
                          knob.name, range,
                          is_learned ? fmt::format(", on MIDI controller {}", learned->second) : "",
                          short_number(state.first_value)),
              knob_position(knob, state.value),
              knob.lowest < 0 && knob.highest > 0 ? knob_position(knob, 0) : 0,
              is_learning || is_learned ? colour::violet : colour::accent});
    if (change.is_taken_or_left) {
        studio.workspace.document.end_typing();
    }
    if (change.is_reset) {
        set_knob(studio, knob.name, state.first_value);
    } else if (change.turn) {
        studio.move_knob(knob.name, knob_value_at(knob, *change.turn), ImGui::IsMouseDown(0));
    } else if (change.typed) {
        const std::optional<double> value = typed_number(*change.typed);
        if (value && *value >= knob.lowest && *value <= knob.highest) {
            set_knob(studio, knob.name, *value);
        } else {
            studio.notices.warn(fmt::format("`{}` takes a number from {}, and not `{}`", knob.name,
                                            range, *change.typed));
        }
    }
    if (change.wants_menu) {
        ImGui::OpenPopup("menu");
    }
    if (ImGui::BeginPopup("menu")) {
        draw_menu(studio, state);
        ImGui::EndPopup();
    }
}

} // namespace

float width_of_knobs(const Theme& theme, std::size_t count) {
    return theme.px(dial_width) * static_cast<float>(count == 0 ? 2 : count) + theme.px(8);
}

void draw_knobs(const Theme& theme, const ImRect& area, Studio& studio) {
    const std::vector<KnobState> knobs = studio.knobs();
    ImGui::SetNextWindowContentSize({width_of_knobs(theme, knobs.size()) - theme.px(8), 0});
    const Pane pane("knobs", area, {}, 0,
                    ImGuiWindowFlags_HorizontalScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    if (knobs.empty()) {
        const WithFont font(theme.font(Face::regular, Theme::small));
        ImGui::SetCursorPos(theme.px(10, 28));
        wrapped_label("No knobs yet. Each knob block, or `param` in the text, appears here.",
                      colour::faint);
    }
    ImRect row = area;
    row.TranslateX(-ImGui::GetScrollX());
    for (const KnobState& state : knobs) {
        ImGui::PushID(state.knob.name.c_str());
        draw_knob(theme, cut_left(row, theme.px(dial_width)), studio, state);
        ImGui::PopID();
    }
}

} // namespace rondo::ui
