#include "ui/widgets/switches.hpp"

namespace rondo::ui {
namespace {

bool is_face_clicked(const Theme& theme, const ImRect& area, const ImRect& button,
                     const DialFace& face) {
    draw_dial_name(theme, area, face.name);
    ImGui::SetCursorScreenPos(button.Min);
    const bool is_clicked = ImGui::InvisibleButton("button", button.GetSize());
    tooltip(face.help);
    return is_clicked;
}

} // namespace

bool flip_switch(const Theme& theme, const ImRect& area, const DialFace& face) {
    const ImVec2 centre = ImFloor(area.GetCenter());
    const bool is_clicked =
        is_face_clicked(theme, area, {centre - theme.px(26, 40), centre + theme.px(26, 40)}, face);
    const bool is_on = face.turn != 0;
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    drawing.AddRectFilled(centre - theme.px(20, 11), centre + theme.px(20, 11),
                          is_on ? face.ink : colour::hovered, theme.px(11));
    drawing.AddCircleFilled(centre + theme.px(is_on ? 9 : -9, 0), theme.px(8),
                            is_on                    ? colour::well
                            : ImGui::IsItemHovered() ? colour::text
                                                     : colour::muted);
    draw_text(theme.font(Face::regular, Theme::small), centre + theme.px(0, 25), colour::text,
              face.value, {0.5F, 0});
    return is_clicked;
}

bool menu_button(const Theme& theme, const ImRect& area, const DialFace& face) {
    const ImVec2 centre = ImFloor(area.GetCenter());
    const ImVec2 half{IM_ROUND(area.GetWidth() / 2 - theme.px(4)), theme.px(13)};
    ImRect box{centre - half, centre + half};
    const bool is_clicked = is_face_clicked(theme, area, box, face);
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    drawing.AddRectFilled(box.Min, box.Max,
                          ImGui::IsItemHovered() ? colour::hovered : colour::raised, theme.px(4));
    const ImVec2 arrow = cut_right(box, theme.px(18)).GetCenter();
    drawing.AddTriangleFilled(arrow + theme.px(-5, -2), arrow + theme.px(3, -2),
                              arrow + theme.px(-1, 3), face.ink);
    cut_left(box, theme.px(7));
    ImFont* const font = theme.font(Face::regular, Theme::small);
    draw_text(font, {box.Min.x, centre.y}, colour::text,
              shortened(font, face.value, box.GetWidth()), {0, 0.5F});
    return is_clicked;
}

bool menu_word(std::string_view word, bool is_chosen) {
    ImGui::PushID(std::string(word).c_str());
    const ImVec2 start = ImGui::GetCursorPos();
    const bool is_clicked = ImGui::Selectable("##word", is_chosen);
    ImGui::SetCursorPos(start);
    label(word, is_chosen ? colour::accent : colour::text);
    ImGui::PopID();
    return is_clicked;
}

} // namespace rondo::ui
