#include "ui/panels/toasts.hpp"

#include "studio/app_wording.hpp"

#include <cctype>

namespace rondo::ui {

bool Toasts::update(const std::vector<Notice>& notices) {
    constexpr std::size_t most_toasts = 4;
    constexpr std::array inks{colour::signal, colour::accent, colour::error};
    constexpr std::array seconds{5, 8, 20};
    for (const auto& [kind, as_posted] : notices) {
        const Diagnostic content = in_app_words(as_posted);
        std::string text = content.place.line > 0 ? "Line " + std::to_string(content.place.line) +
                                                        ": " + content.message
                                                  : content.message;
        text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
        text += content.hint.empty() ? "" : "\nHint: " + content.hint;
        std::erase_if(toasts_, [&](const Toast& toast) { return toast.text == text; });
        const auto index = static_cast<std::size_t>(kind);
        toasts_.push_back(
            {text, inks.at(index), Clock::now() + std::chrono::seconds(seconds.at(index))});
        if (toasts_.size() > most_toasts) {
            toasts_.erase(toasts_.begin());
        }
    }
    return std::erase_if(toasts_,
                         [](const Toast& toast) { return toast.ends_at <= Clock::now(); }) > 0 ||
           !notices.empty();
}

void Toasts::draw(const Theme& theme, const ImRect& area) {
    ImFont* const font = theme.font(Face::regular, Theme::small);
    const ImVec2 padding = theme.px(14, 8);
    const float room = std::min(theme.px(520), area.GetWidth() - 4 * padding.x);
    float bottom = area.Max.y - theme.px(10);
    for (Toast& toast : toasts_) {
        const ImVec2 size =
            font->CalcTextSizeA(font_size(font), FLT_MAX, room, toast.text.c_str()) + padding * 2;
        const ImVec2 corner = ImFloor({area.GetCenter().x - size.x / 2, bottom - size.y});
        bottom = corner.y - theme.px(6);
        ImGui::PushID(&toast);
        {
            const Pane pane("toast", {corner, corner + size});
            toast.ends_at = ImGui::InvisibleButton("away", size) ? Clock::now() : toast.ends_at;
            ImDrawList& drawing = *ImGui::GetWindowDrawList();
            drawing.AddRectFilled(corner, corner + size, colour::hovered, theme.px(4));
            drawing.AddRectFilled(corner, corner + ImVec2(theme.px(4), size.y), toast.ink,
                                  theme.px(4), ImDrawFlags_RoundCornersLeft);
            drawing.AddText(font, font_size(font), corner + padding, colour::text,
                            toast.text.c_str(), nullptr, room);
        }
        ImGui::PopID();
    }
}

} // namespace rondo::ui
