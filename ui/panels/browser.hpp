// The shipped programs and the recent files. One click opens one.
#pragma once

#include "ui/dialogs/file_actions.hpp"

namespace rondo::ui {

class Browser {
public:
    void draw(const Theme& theme, ImRect area, Studio& studio, FileActions& files);
    /// Turns to the shelf of the open document, if it is a shipped one.
    void show_shelf_of(const Workspace& workspace);

private:
    void draw_recent(const Theme& theme, Studio& studio, FileActions& files);

    std::vector<CatalogEntry> entries_ = catalog();
    std::optional<Shelf> shelf_ = Shelf::instruments; // none for the recent files
    std::map<std::string, std::string> descriptions_; // of recent files, by path
    bool needs_scrolling_ = false;
};

} // namespace rondo::ui
