#include "ui/canvas/field.hpp"

#include "ui/widgets/widgets.hpp"

#include <utility>

namespace rondo::ui {

bool Field::accept(CanvasState& state) {
    const std::string text = buffer_.substr(0, buffer_.find('\0'));
    needs_focus_ = text != entry_->text && !state.attempt([&] { entry_->accept(text); });
    refusal_ = std::exchange(state.complaint, {});
    if (!needs_focus_) {
        entry_.reset();
    }
    return !needs_focus_;
}

void Field::draw(CanvasState& state) {
    constexpr const char* popup = "field";
    constexpr std::size_t room_to_type = 4096;
    const Theme& theme = *state.theme;
    if (state.entry) {
        entry_ = std::exchange(state.entry, {});
        buffer_ = entry_->text + std::string(room_to_type, '\0');
        refusal_.clear();
        needs_focus_ = true;
        ImGui::OpenPopup(popup);
    }
    if (!entry_) {
        return;
    }
    if (!ImGui::IsPopupOpen(popup)) {
        // A click elsewhere accepts it, but a dialog must not have to fight it for the keys.
        if (ImGui::IsKeyPressed(ImGuiKey_Escape) || ImGui::GetTopMostPopupModal() != nullptr) {
            entry_.reset();
        } else if (!accept(state)) {
            ImGui::OpenPopup(popup);
        }
        if (!entry_) {
            return;
        }
    }
    ImFont* const font = theme.font(Face::mono);
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    const ImVec2 text = font->CalcTextSizeA(font_size(font), FLT_MAX, 0, buffer_.c_str());
    const ImVec2 size = ImMin(
        {std::max(text.x + theme.px(60), theme.px(230)), text.y + theme.px(26)}, screen * 0.7F);
    const ImVec2 corner = state.camera.on_screen(entry_->position) - theme.px(6, 0);
    ImGui::SetNextWindowPos(ImClamp(corner, {}, screen - size - theme.px(20, 70)));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, theme.px(6, 6));
    const bool is_open = ImGui::BeginPopup(popup, ImGuiWindowFlags_NoMove);
    ImGui::PopStyleVar();
    if (!is_open) {
        return;
    }
    if (needs_focus_ && !ImGui::IsAnyMouseDown()) {
        ImGui::SetKeyboardFocusHere();
        needs_focus_ = false;
    }
    constexpr ImGuiInputTextFlags flags =
        ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll;
    push_font(font);
    ImGui::SetNextItemWidth(size.x);
    const bool is_entered =
        entry_->text.find('\n') == std::string::npos
            ? ImGui::InputText("##line", buffer_.data(), buffer_.size(), flags)
            : ImGui::InputTextMultiline("##lines", buffer_.data(), buffer_.size(), size,
                                        flags | ImGuiInputTextFlags_CtrlEnterForNewLine);
    ImGui::PopFont();
    push_font(theme.font(Face::regular, Theme::small));
    ImGui::PushTextWrapPos(size.x);
    label(refusal_.empty() ? entry_->hint : refusal_,
          refusal_.empty() ? colour::muted : colour::error);
    ImGui::PopTextWrapPos();
    ImGui::PopFont();
    if (ImGui::IsKeyPressed(ImGuiKey_Escape) || (is_entered && accept(state))) {
        entry_.reset();
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

} // namespace rondo::ui
