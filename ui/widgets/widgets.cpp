#include "ui/widgets/widgets.hpp"

#include "reading/number.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::ui {

Pane::Pane(const char* name, const ImRect& area, ImVec2 padding, ImU32 ground,
           ImGuiWindowFlags flags) {
    ImGui::SetCursorScreenPos(area.Min);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, padding);
    ImGui::PushStyleColor(ImGuiCol_ChildBg, ground);
    begin_padded_child(name, ImMax(area.GetSize(), {4, 4}), flags);
    ImGui::PopStyleColor();
    ImGui::PopStyleVar();
}

ImRect cut_left(ImRect& area, float width) {
    const ImRect strip{area.Min, {area.Min.x + IM_ROUND(width), area.Max.y}};
    area.Min.x = strip.Max.x;
    return strip;
}

ImRect cut_right(ImRect& area, float width) {
    const ImRect strip{{area.Max.x - IM_ROUND(width), area.Min.y}, area.Max};
    area.Max.x = strip.Min.x;
    return strip;
}

ImRect cut_top(ImRect& area, float height) {
    const ImRect strip{area.Min, {area.Max.x, area.Min.y + IM_ROUND(height)}};
    area.Min.y = strip.Max.y;
    return strip;
}

ImRect cut_bottom(ImRect& area, float height) {
    const ImRect strip{{area.Min.x, area.Max.y - IM_ROUND(height)}, area.Max};
    area.Max.y = strip.Min.y;
    return strip;
}

float width_of(ImFont* font, std::string_view text) {
    return text.empty() ? 0
                        : font->CalcTextSizeA(font_size(font), FLT_MAX, 0, text.data(),
                                              text.data() + text.size())
                              .x;
}

std::string shortened(ImFont* font, std::string_view text, float width) {
    const auto fitting = [&](float room) {
        const char* rest = text.data();
        font->CalcTextSizeA(font_size(font), room, 0, text.data(), text.data() + text.size(),
                            &rest);
        return text.substr(0, static_cast<std::size_t>(rest - text.data()));
    };
    return text.empty() || fitting(width) == text
               ? std::string(text)
               : std::string(fitting(width - width_of(font, "…"))) + "…";
}

void draw_text(ImFont* font, ImVec2 at, ImU32 ink, std::string_view text, ImVec2 anchor) {
    if (!text.empty()) {
        const ImVec2 size{anchor.x == 0 ? 0 : width_of(font, text), font_size(font)};
        ImGui::GetWindowDrawList()->AddText(font, font_size(font), ImFloor(at - size * anchor), ink,
                                            text.data(), text.data() + text.size());
    }
}

void label(std::string_view text, ImU32 ink) {
    ImGui::PushStyleColor(ImGuiCol_Text, ink);
    ImGui::TextUnformatted(std::string(text).c_str());
    ImGui::PopStyleColor();
}

void wrapped_label(std::string_view text, ImU32 ink) {
    ImGui::PushTextWrapPos();
    label(text, ink);
    ImGui::PopTextWrapPos();
}

void tooltip(std::string_view text) {
    constexpr float delay_seconds = 0.4F;
    if (!ImGui::IsItemHovered(ImGuiHoveredFlags_AllowWhenDisabled) || ImGui::IsAnyMouseDown() ||
        (ImGui::GetItemID() != 0 && GImGui->HoveredIdTimer < delay_seconds)) {
        return;
    }
    const WithFont font(ImGui::GetIO().FontDefault);
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(24 * ImGui::GetFontSize());
    label(text);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

bool toggle_button(const char* text, bool is_on, ImVec2 size, ImU32 light) {
    ImGui::PushStyleColor(ImGuiCol_Button, is_on ? faded(light, 0.22F) : colour::border);
    ImGui::PushStyleColor(ImGuiCol_Text, is_on ? light : colour::text);
    const bool is_clicked = ImGui::Button(text, size);
    ImGui::PopStyleColor(2);
    return is_clicked;
}

std::size_t tabs(const Theme& theme, const char* id, ImRect area,
                 std::span<const char* const> names, std::size_t chosen) {
    ImFont* const font = theme.font(Face::bold, Theme::small);
    float spare = area.GetWidth();
    for (const char* name : names) {
        spare -= width_of(font, name);
    }
    ImGui::PushID(id);
    const std::size_t shown = chosen;
    for (std::size_t n = 0; n < names.size(); ++n) {
        const ImRect tab =
            cut_left(area, width_of(font, names[n]) + spare / static_cast<float>(names.size()));
        ImGui::SetCursorScreenPos(tab.Min);
        chosen = ImGui::InvisibleButton(names[n], ImMax(tab.GetSize(), {1, 1})) ? n : chosen;
        draw_text(font, tab.GetCenter() - theme.px(0, 1),
                  n == shown || ImGui::IsItemHovered() ? colour::text : colour::muted, names[n],
                  {0.5F, 0.5F});
        ImGui::GetWindowDrawList()->AddRectFilled(
            {tab.Min.x, tab.Max.y - theme.px(n == shown ? 2 : 1)}, tab.Max,
            n == shown ? colour::accent : colour::border);
    }
    ImGui::PopID();
    return chosen;
}

bool text_field(const char* id, std::string& text, const char* hint, ImGuiInputTextFlags flags) {
    const auto resize = [](ImGuiInputTextCallbackData* field) {
        auto& bytes = *static_cast<std::string*>(field->UserData);
        bytes.resize(static_cast<std::size_t>(field->BufTextLen));
        field->Buf = bytes.data();
        return 0;
    };
    return ImGui::InputTextWithHint(id, hint, text.data(), text.capacity() + 1,
                                    flags | ImGuiInputTextFlags_CallbackResize |
                                        ImGuiInputTextFlags_AutoSelectAll,
                                    resize, &text);
}

float splitter(const char* name, const ImRect& line, const Theme& theme) {
    const bool is_upright = line.GetHeight() > line.GetWidth();
    ImGui::SetCursorScreenPos(line.Min);
    ImGui::InvisibleButton(name, ImMax(line.GetSize(), {1, 1}));
    const bool is_lit = ImGui::IsItemHovered() || ImGui::IsItemActive();
    if (is_lit) {
        ImGui::SetMouseCursor(is_upright ? ImGuiMouseCursor_ResizeEW : ImGuiMouseCursor_ResizeNS);
        ImGui::GetWindowDrawList()->AddRectFilled(line.Min, line.Max, faded(colour::accent, 0.5F),
                                                  theme.px(2));
    }
    const ImVec2 offset = ImGui::GetMousePos() - line.GetCenter();
    return ImGui::IsItemActive() && ImGui::IsMouseDragging(0, 1)
               ? (is_upright ? offset.x : offset.y) / theme.scale()
               : 0;
}

std::string short_number(double value) {
    const double size = std::fabs(value);
    return size >= 1000 && size < 1e6 ? fmt::format("{:.0f}", value)
                                      : fmt::format("{:.3g}", value + 0.0);
}

std::optional<double> typed_number(std::string text) {
    std::erase(text, ' ');
    std::ranges::replace(text, ',', '.');
    return read_number<double>(text);
}

std::string note_name(int note) {
    constexpr std::array names{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    const int octave = static_cast<int>(std::floor(note / 12.0));
    return fmt::format("{}{}", names.at(static_cast<std::size_t>(note - 12 * octave)), octave - 1);
}

} // namespace rondo::ui
