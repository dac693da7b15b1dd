#include "ui/canvas/palette_popup.hpp"

#include "ui/canvas/paint.hpp"
#include "ui/widgets/widgets.hpp"

#include <utility>

namespace rondo::ui {

void PalettePopup::find() {
    const std::string_view query = query_.data();
    found_ = search(entries_, query);
    if (found_.empty() || query.find_first_of("0123456789+*/(:") != std::string_view::npos) {
        found_.push_back(patcher::formula_entry(query));
    }
    choice_ = 0;
    refusal_.clear();
}

bool PalettePopup::add(CanvasState& state) {
    patcher::Document& document = *state.document;
    const patcher::PaletteEntry& entry = found_[choice_];
    const bool is_added = state.attempt([&] {
        const auto& [position, from, to] = addition_;
        state.select(to              ? document.add_before(state.path, entry, position, *to)
                     : !from.empty() ? document.add_after(state.path, entry, position, from)
                                     : document.add(state.path, entry, position));
    });
    refusal_ = std::exchange(state.complaint, {});
    const patcher::Block* added = is_added ? state.chosen() : nullptr;
    if (added != nullptr && state.diagram->find(addition_.from) != nullptr &&
        std::ranges::count(added->ports, addition_.from, &patcher::Port::source) == 0) {
        state.complaint =
            "`" + added->title + "` has no input for the wire, so it is added without it.";
    }
    return is_added;
}

bool PalettePopup::draw_list(const Theme& theme, ImVec2 size, bool follows_choice) {
    bool is_clicked = false;
    ImFont* const small = theme.font(Face::regular, Theme::small);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, {0, 0});
    ImGui::BeginChild("list", size);
    for (std::size_t index = 0; index < found_.size(); ++index) {
        const patcher::PaletteEntry& entry = found_[index];
        ImGui::PushID(static_cast<int>(index));
        const bool is_pressed =
            ImGui::InvisibleButton("entry", {ImGui::GetContentRegionAvail().x, theme.px(23)});
        ImGui::PopID();
        if (is_pressed || (ImGui::IsItemHovered() && ImLengthSqr(ImGui::GetIO().MouseDelta) > 0)) {
            choice_ = index;
            is_clicked = is_pressed;
        }
        ImRect row{ImGui::GetItemRectMin(), ImGui::GetItemRectMax()};
        if (index == choice_) {
            ImGui::GetWindowDrawList()->AddRectFilled(row.Min, row.Max,
                                                      faded(colour::accent, 0.16F), theme.px(4));
            if (follows_choice) {
                ImGui::SetScrollHereY();
            }
        }
        if (ImGui::IsItemVisible()) {
            ImGui::GetWindowDrawList()->AddCircleFilled(cut_left(row, theme.px(20)).GetCenter(),
                                                        theme.px(3),
                                                        colour_of_category(entry.category));
            const float middle = row.GetCenter().y;
            draw_text(small, {row.Max.x - theme.px(8), middle}, colour::faint, entry.category,
                      {1, 0.5F});
            ImFont* const font = theme.font(Face::regular);
            draw_text(font, {row.Min.x, middle}, colour::text,
                      shortened(font, entry.name, row.GetWidth() - theme.px(84)), {0, 0.5F});
        }
    }
    ImGui::EndChild();
    ImGui::PopStyleVar();
    return is_clicked;
}

void PalettePopup::draw(CanvasState& state) {
    constexpr const char* popup = "palette";
    const Theme& theme = *state.theme;
    const ImVec2 size = theme.px(500, 290);
    bool follows_choice = state.addition.has_value();
    if (state.addition) {
        addition_ = *std::exchange(state.addition, {});
        entries_ = state.document->palette(state.path);
        query_ = {};
        find();
        ImGui::OpenPopup(popup);
    }
    if (!ImGui::IsPopupOpen(popup)) {
        return;
    }
    const ImVec2 corner = state.camera.on_screen(addition_.position) + theme.px(6, 6);
    ImGui::SetNextWindowPos(ImClamp(corner, {}, ImGui::GetIO().DisplaySize - size));
    ImGui::SetNextWindowSize(size);
    if (!ImGui::BeginPopup(popup, ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoScrollbar)) {
        return;
    }
    if (!ImGui::IsAnyItemActive() && !ImGui::IsAnyMouseDown()) {
        ImGui::SetKeyboardFocusHere();
    }
    ImGui::SetNextItemWidth(-FLT_MIN);
    if (ImGui::InputTextWithHint("##query", "Search, or type a formula", query_.data(),
                                 query_.size())) {
        find();
        follows_choice = true;
    }
    for (const auto& [key, step] :
         {std::pair{ImGuiKey_DownArrow, std::size_t{1}}, {ImGuiKey_UpArrow, found_.size() - 1}}) {
        if (ImGui::IsKeyPressed(key)) {
            choice_ = (choice_ + step) % found_.size();
            follows_choice = true;
        }
    }
    const bool is_clicked = draw_list(theme, {theme.px(236), 0}, follows_choice);
    ImGui::SameLine(0, theme.px(12));
    ImGui::BeginChild("about");
    const patcher::PaletteEntry& entry = found_[choice_];
    push_font(theme.font(Face::bold));
    wrapped_label(entry.name);
    ImGui::PopFont();
    push_font(theme.font(Face::regular, Theme::small));
    wrapped_label(refusal_.empty() ? entry.summary : refusal_,
                  refusal_.empty() ? colour::text : colour::error);
    wrapped_label(entry.details, colour::muted);
    ImGui::PopFont();
    ImGui::EndChild();
    const bool is_entered =
        ImGui::IsKeyPressed(ImGuiKey_Enter) || ImGui::IsKeyPressed(keypad_enter);
    if (ImGui::IsKeyPressed(ImGuiKey_Escape) || ((is_clicked || is_entered) && add(state))) {
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
}

} // namespace rondo::ui
