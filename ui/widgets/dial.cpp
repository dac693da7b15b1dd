#include "ui/widgets/dial.hpp"

#include <algorithm>
#include <numbers>

namespace rondo::ui {
namespace {

float angle_of(double turn) {
    return static_cast<float>(std::numbers::pi * (0.75 + 1.5 * turn));
}

void draw_face(const Theme& theme, ImVec2 centre, const DialFace& face, bool is_lit) {
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    const float radius = theme.px(21);
    const auto arc = [&](double from, double to, ImU32 ink) {
        drawing.PathArcTo(centre, radius, angle_of(from), angle_of(to), 32);
        drawing.PathStroke(ink, 0, theme.px(3));
    };
    arc(0, 1, colour::hovered);
    if (face.turn != face.rest) {
        arc(std::min(face.turn, face.rest), std::max(face.turn, face.rest), face.ink);
    }
    drawing.AddCircleFilled(centre + theme.px(0, 2), radius - theme.px(5), rgb(0, 90));
    drawing.AddCircleFilled(centre, radius - theme.px(6), is_lit ? rgb(0x4A5265) : rgb(0x3A4151));
    const ImVec2 direction{std::cos(angle_of(face.turn)), std::sin(angle_of(face.turn))};
    drawing.AddLine(centre + direction * theme.px(5), centre + direction * (radius - theme.px(7)),
                    colour::text, theme.px(2));
}

std::optional<std::string> value_field(const Theme& theme, const ImRect& area,
                                       const std::string& value) {
    const WithFont font(theme.font(Face::regular, Theme::small));
    const float margin = std::max(0.0F, (area.GetWidth() - width_of(ImGui::GetFont(), value)) / 2);
    const bool is_typed_in = ImGui::GetActiveID() == ImGui::GetID("##value");
    ImGui::SetCursorScreenPos(area.Min);
    ImGui::SetNextItemWidth(area.GetWidth());
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding,
                        {is_typed_in ? theme.px(4) : margin, theme.px(2)});
    ImGui::PushStyleColor(ImGuiCol_FrameBg, is_typed_in ? colour::well : 0);
    std::string text = value;
    const bool is_entered = text_field("##value", text, "", ImGuiInputTextFlags_EnterReturnsTrue);
    ImGui::PopStyleColor();
    ImGui::PopStyleVar();
    tooltip("Click to type a value, and press Enter");
    return is_entered && text != value ? std::optional(text) : std::nullopt;
}

} // namespace

void draw_dial_name(const Theme& theme, const ImRect& area, std::string_view name) {
    const auto draw_line = [&](ImFont* font, float height, ImU32 ink, std::string_view text) {
        draw_text(font, ImFloor(area.GetCenter()) - theme.px(0, height), ink,
                  shortened(font, text, area.GetWidth() - theme.px(2)), {0.5F, 1});
    };
    const std::size_t dot = name.rfind('.');
    const bool has_prefix = dot != std::string_view::npos && dot + 1 < name.size() &&
                            std::isdigit(name[dot + 1] & 0xFF) == 0;
    if (has_prefix) {
        draw_line(theme.font(Face::regular, 11), 39, colour::faint, name.substr(0, dot));
    }
    draw_line(theme.font(Face::regular, Theme::small), has_prefix ? 25 : 27, colour::muted,
              has_prefix ? name.substr(dot + 1) : name);
}

DialChange dial(const Theme& theme, const ImRect& area, const DialFace& face) {
    const ImGuiIO& io = ImGui::GetIO();
    const ImVec2 centre = ImFloor(area.GetCenter());
    draw_dial_name(theme, area, face.name);
    ImGui::SetCursorScreenPos(centre - theme.px(26, 40));
    ImGui::InvisibleButton("dial", theme.px(52, 62));
    tooltip(face.help);
    const bool is_hovered = ImGui::IsItemHovered();
    const bool is_taken_or_left = ImGui::IsItemActivated() || ImGui::IsItemDeactivated();
    const float drag = ImGui::IsItemActive() && !ImGui::IsItemActivated()
                           ? (io.MouseDelta.x - io.MouseDelta.y) / theme.px(180)
                           : 0;
    const double pull = (drag + (is_hovered ? io.MouseWheel / 40 : 0)) * (io.KeyShift ? 0.1 : 1);
    draw_face(theme, centre, face, is_hovered || ImGui::IsItemActive());
    return {pull != 0 ? std::optional(std::clamp(face.turn + pull, 0.0, 1.0)) : std::nullopt,
            value_field(theme, {centre + theme.px(-32, 23), centre + theme.px(32, 41)}, face.value),
            is_hovered && ImGui::IsMouseDoubleClicked(0), is_hovered && ImGui::IsMouseClicked(1),
            is_taken_or_left};
}

} // namespace rondo::ui
