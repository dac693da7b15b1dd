#include "ui/widgets/modal.hpp"

namespace rondo::ui {

Modal::Modal(const Theme& theme, const char* id, std::string_view title, float width)
    : theme_(theme) {
    if (!ImGui::IsPopupOpen(id)) {
        ImGui::OpenPopup(id);
    }
    const ImVec2 room = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos(room * 0.5F, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({std::min(theme.px(width), room.x), 0});
    ImGui::SetNextWindowSizeConstraints({}, room);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, theme.px(20, 16));
    is_open_ = ImGui::BeginPopupModal(id, nullptr,
                                      ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                          ImGuiWindowFlags_NoMove);
    ImGui::PopStyleVar();
    const WithFont font(theme.font(Face::bold, Theme::large));
    wrapped_label(title);
    ImGui::Spacing();
}

Modal::~Modal() {
    if (is_open_) {
        ImGui::EndPopup();
    }
}

std::optional<std::size_t> Modal::buttons(std::initializer_list<const char*> names) const {
    const float width = theme_.px(96);
    const float step = width + ImGui::GetStyle().ItemSpacing.x;
    ImGui::Spacing();
    ImGui::SetCursorPosX(ImGui::GetContentRegionMax().x - width -
                         step * static_cast<float>(names.size() - 1));
    // The key that opened it, or that closed a list of its own, is still down.
    const ImGuiID had_keys = ImGui::GetID("had keys");
    const bool is_focused =
        ImGui::IsWindowFocused(ImGuiFocusedFlags_ChildWindows | ImGuiFocusedFlags_NoPopupHierarchy);
    const bool has_keys =
        is_focused && !ImGui::IsWindowAppearing() && ImGui::GetStateStorage()->GetBool(had_keys);
    ImGui::GetStateStorage()->SetBool(had_keys, is_focused);
    std::optional<std::size_t> chosen;
    for (std::size_t n = 0; n < names.size(); ++n) {
        const bool is_last = n + 1 == names.size();
        const bool is_keyed = (is_last && (ImGui::IsKeyPressed(ImGuiKey_Enter) ||
                                           ImGui::IsKeyPressed(keypad_enter))) ||
                              (n == 0 && ImGui::IsKeyPressed(ImGuiKey_Escape));
        if (toggle_button(std::data(names)[n], is_last, {width, 0}) || (has_keys && is_keyed)) {
            chosen = n;
        }
        ImGui::SameLine();
    }
    ImGui::NewLine();
    return chosen;
}

void form_label(const Theme& theme, std::string_view text) {
    ImGui::AlignTextToFramePadding();
    label(text, colour::muted);
    ImGui::SameLine(theme.px(130));
    ImGui::SetNextItemWidth(-FLT_MIN);
}

} // namespace rondo::ui
