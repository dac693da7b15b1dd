#include "ui/panels/knobs.hpp"

#include <fmt/format.h>

#include <algorithm>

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
    if (ImGui::MenuItem("Reset", state.knob.steps() ? nullptr : "Double-click")) {
        set_knob(studio, name, state.first_value);
    }
    if (!state.knob.shared_by.empty() && ImGui::MenuItem("One for each import")) {
        studio.separate_knob(state);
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

/// What fits under a dial.
std::string_view unit_symbol(std::string_view unit) {
    constexpr auto symbols =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"seconds", "s"},
                                                                      {"milliseconds", "ms"},
                                                                      {"semitones", "st"},
                                                                      {"cents", "ct"},
                                                                      {"octaves", "oct"},
                                                                      {"octaves/s", "oct/s"},
                                                                      {"samples", "smp"},
                                                                      {"degrees", "°"},
                                                                      {"percent", "%"}});
    const auto* found = std::ranges::find(symbols, unit, &decltype(symbols)::value_type::first);
    return found == symbols.end() ? unit : found->second;
}

std::string knob_range(const Knob& knob) {
    return fmt::format("{} to {}", short_number(knob.lowest), short_number(knob.highest));
}

std::string shown_value(const Theme& theme, const Knob& knob, double value) {
    if (knob.steps()) {
        return knob.text_of(value);
    }
    const std::string whole = fmt::format("{} {}", short_number(value), unit_symbol(knob.unit));
    const bool fits = width_of(theme.font(Face::regular, Theme::small), whole) <= theme.px(62);
    return knob.unit.empty() || !fits ? short_number(value) : whole;
}

DialFace face_of_knob(const Theme& theme, const Studio& studio, const KnobState& state) {
    const Knob& knob = state.knob;
    const auto learned = studio.settings.learned.find(knob.name);
    const bool is_learned = learned != studio.settings.learned.end();
    const bool is_learning = studio.learning_knob == knob.name;
    std::string help = knob.steps() ? knob.name
                                    : fmt::format("{}: {}{}{}", knob.name, knob_range(knob),
                                                  knob.unit.empty() ? "" : " ", knob.unit);
    help += is_learned ? fmt::format(", on MIDI controller {}\n", learned->second) : "\n";
    help += knob.about.empty() ? "" : knob.about + '\n';
    help += knob.shared_by.empty()
                ? ""
                : fmt::format("It also turns {}.\n", fmt::join(knob.shared_by, " and "));
    help += knob.steps() ? ""
                         : fmt::format("Drag to turn, finely with Shift. Double-click for {}. ",
                                       short_number(state.first_value));
    return {knob.name,
            is_learning ? "move a CC" : shown_value(theme, knob, state.value),
            help + "Right-click for MIDI learn.",
            knob_position(knob, state.value),
            knob.lowest < 0 && knob.highest > 0 ? knob_position(knob, 0) : 0,
            is_learning || is_learned ? colour::violet : colour::accent};
}

void take_typed_value(Studio& studio, const Knob& knob, const std::string& typed) {
    std::string digits = typed;
    for (const std::string_view unit : {std::string_view(knob.unit), unit_symbol(knob.unit)}) {
        digits.resize(digits.size() - (digits.ends_with(unit) ? unit.size() : 0));
    }
    const std::optional<double> value = typed_number(digits);
    if (value && *value >= knob.lowest && *value <= knob.highest) {
        set_knob(studio, knob.name, *value);
    } else {
        studio.notices.warn(fmt::format("`{}` takes a number from {}, and not `{}`", knob.name,
                                        knob_range(knob), typed));
    }
}

/// This and the next give whether the knob's menu is wanted.
bool draw_param(const Theme& theme, const ImRect& area, Studio& studio, const KnobState& state) {
    const Knob& knob = state.knob;
    const DialChange change = dial(theme, area, face_of_knob(theme, studio, state));
    if (change.is_taken_or_left) {
        studio.workspace.document.end_typing();
    }
    if (change.is_reset) {
        set_knob(studio, knob.name, state.first_value);
    } else if (change.turn) {
        studio.move_knob(knob.name, knob_value_at(knob, *change.turn), ImGui::IsMouseDown(0));
    } else if (change.typed) {
        take_typed_value(studio, knob, *change.typed);
    }
    return change.wants_menu;
}

bool draw_stepped(const Theme& theme, const ImRect& area, Studio& studio, const KnobState& state) {
    const Knob& knob = state.knob;
    const DialFace face = face_of_knob(theme, studio, state);
    if (knob.kind == KnobKind::toggle && flip_switch(theme, area, face)) {
        set_knob(studio, knob.name, 1 - state.value);
    } else if (knob.kind == KnobKind::choice && menu_button(theme, area, face)) {
        ImGui::OpenPopup("words");
    }
    const bool wants_menu = ImGui::IsItemClicked(1);
    if (ImGui::BeginPopup("words")) {
        for (std::size_t word = 0; word < knob.words.size(); ++word) {
            if (menu_word(knob.words[word], static_cast<double>(word) == state.value)) {
                set_knob(studio, knob.name, static_cast<double>(word));
            }
        }
        ImGui::EndPopup();
    }
    return wants_menu;
}

void draw_presets(const Theme& theme, const ImRect& area, Studio& studio,
                  const std::vector<KnobState>& knobs) {
    const Pane pane("presets", area);
    const std::vector<Preset> presets = studio.outcome().presets;
    const auto is_heard = [&](const Preset& preset) { return is_preset_heard(preset, knobs); };
    const auto heard = std::ranges::find_if(presets, is_heard);
    if (menu_button(theme, area,
                    {.name = "Preset",
                     .value = heard == presets.end() ? "—" : heard->name,
                     .help = "Turns all the knobs at once, as one undo step.",
                     .ink = colour::signal})) {
        ImGui::OpenPopup("presets");
    }
    if (ImGui::BeginPopup("presets")) {
        for (const Preset& preset : presets) {
            if (menu_word(preset.name, is_heard(preset))) {
                studio.choose_preset(preset);
            }
        }
        ImGui::Separator();
        if (ImGui::MenuItem("As it was opened")) {
            studio.choose_preset({});
        }
        ImGui::EndPopup();
    }
}

float width_of_knob(const Theme& theme, const Knob& knob) {
    return theme.px(knob.kind == KnobKind::choice ? menu_width : dial_width);
}

float width_of_row(const Theme& theme, const std::vector<KnobState>& knobs) {
    float width = knobs.empty() ? theme.px(2 * dial_width) : 0;
    for (const KnobState& state : knobs) {
        width += width_of_knob(theme, state.knob);
    }
    return width;
}

float width_of_presets(const Theme& theme, const Studio& studio) {
    return studio.outcome().presets.empty() ? 0 : theme.px(menu_width + 8);
}

} // namespace

float width_of_knobs(const Theme& theme, const Studio& studio) {
    return width_of_presets(theme, studio) + width_of_row(theme, studio.knobs()) + theme.px(8);
}

void draw_knobs(const Theme& theme, ImRect area, Studio& studio) {
    const std::vector<KnobState> knobs = studio.knobs();
    if (const float width = width_of_presets(theme, studio); width > 0) {
        cut_left(area, theme.px(4));
        draw_presets(theme, cut_left(area, width - theme.px(4)), studio, knobs);
    }
    ImGui::SetNextWindowContentSize({width_of_row(theme, knobs), 0});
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
        const ImRect cell = cut_left(row, width_of_knob(theme, state.knob));
        if ((state.knob.steps() ? draw_stepped : draw_param)(theme, cell, studio, state)) {
            ImGui::OpenPopup("menu");
        }
        if (ImGui::BeginPopup("menu")) {
            draw_menu(studio, state);
            ImGui::EndPopup();
        }
        ImGui::PopID();
    }
}

} // namespace rondo::ui
