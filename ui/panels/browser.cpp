#include "ui/panels/browser.hpp"

namespace rondo::ui {
namespace {

bool is_open(const CatalogEntry& entry, const Workspace& workspace) {
    return workspace.path().empty() && workspace.title() == entry.title() &&
           workspace.is_series() == (entry.shelf == Shelf::series);
}

/// True if it is clicked.
bool draw_entry(const Theme& theme, const void* id, std::string_view name,
                const std::string& description, bool is_chosen) {
    ImFont* const bold = theme.font(Face::bold);
    ImFont* const small = theme.font(Face::regular, 13);
    const ImVec2 padding = theme.px(9, 5);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float width = ImGui::GetContentRegionAvail().x;
    const float room = width - 2 * padding.x;
    const float height =
        font_size(bold) +
        small->CalcTextSizeA(font_size(small), FLT_MAX, room, description.c_str()).y +
        2 * padding.y + theme.px(2);
    ImGui::PushID(id);
    const bool is_clicked = ImGui::InvisibleButton("entry", {width, height});
    ImGui::PopID();
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    if (is_chosen || ImGui::IsItemHovered()) {
        drawing.AddRectFilled(corner, corner + ImVec2(width, height),
                              is_chosen ? faded(colour::accent, 0.13F) : colour::raised,
                              theme.px(5));
    }
    draw_text(bold, corner + padding, is_chosen ? colour::accent : colour::text,
              shortened(bold, name, room));
    drawing.AddText(small, font_size(small),
                    corner + padding + ImVec2(0, font_size(bold) + theme.px(1)), colour::muted,
                    description.c_str(), nullptr, room);
    return is_clicked;
}

} // namespace

void Browser::show_shelf_of(const Workspace& workspace) {
    for (const CatalogEntry& entry : entries_) {
        if (is_open(entry, workspace)) {
            shelf_ = entry.shelf;
        }
    }
    needs_scrolling_ = true;
    descriptions_.clear();
}

void Browser::draw(const Theme& theme, ImRect area, Studio& studio, FileActions& files) {
    constexpr std::array names{"Sounds", "Effects", "Series", "Recent"};
    const std::size_t tab = tabs(theme, "shelves", cut_top(area, theme.px(26)), names,
                                 shelf_ ? static_cast<std::size_t>(*shelf_) : names.size() - 1);
    shelf_ = tab + 1 < names.size() ? std::optional(static_cast<Shelf>(tab)) : std::nullopt;
    cut_top(area, theme.px(4));
    const Pane pane(names.at(tab), area, {}, 0, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, theme.px(0, 1));
    for (const CatalogEntry& entry : entries_) {
        if (entry.shelf != shelf_) {
            continue;
        }
        if (draw_entry(theme, &entry, entry.name, entry.description,
                       is_open(entry, studio.workspace))) {
            files.after_asking([&studio, &entry] { studio.open_shipped(entry); });
        }
        if (needs_scrolling_ && is_open(entry, studio.workspace) && ImGui::GetScrollMaxY() > 0) {
            ImGui::ScrollToItem(ImGuiScrollFlags_KeepVisibleEdgeY);
            needs_scrolling_ = false;
        }
    }
    if (!shelf_) {
        draw_recent(theme, studio, files);
    }
    ImGui::PopStyleVar();
}

void Browser::draw_recent(const Theme& theme, Studio& studio, FileActions& files) {
    if (studio.settings.recent_files.empty()) {
        ImGui::SetCursorPos(theme.px(9, 5));
        wrapped_label("The files that you open or save will be here.", colour::faint);
    }
    std::optional<std::filesystem::path> clicked;
    for (const std::string& file : studio.settings.recent_files) {
        const std::filesystem::path path = file;
        if (!descriptions_.contains(file)) {
            descriptions_[file] = describe_file(path);
        }
        if (draw_entry(theme, &file, path.stem().native(), descriptions_[file],
                       path == studio.workspace.path())) {
            clicked = path;
        }
        tooltip(file);
    }
    if (clicked) {
        files.after_asking([&studio, path = *clicked] { studio.open_file(path); });
    }
}

} // namespace rondo::ui
