// Chooses a file to read or to write.
#pragma once

#include "studio/documents/folder_listing.hpp"
#include "ui/widgets/modal.hpp"

#include <functional>

namespace rondo::ui {

struct FileQuestion {
    std::string title;
    const char* verb = "Open";
    std::vector<std::string> endings;
    std::function<void(const std::filesystem::path&)> on_chosen; // may throw, to be asked again
    std::optional<std::string> name_to_write{}; // the first ending is the usual one
};

class FileDialog {
public:
    FileDialog(FileQuestion question, const std::filesystem::path& folder);

    /// False once it is over.
    bool draw(const Theme& theme);
    /// As Cancel does.
    void dismiss() { is_dismissed_ = true; }
    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

private:
    void go_to(const std::filesystem::path& folder);
    void draw_place(const Theme& theme);
    /// True on a double click.
    bool draw_entries(const Theme& theme);
    bool try_choice();

    FileQuestion question_;
    std::filesystem::path folder_;
    std::vector<FolderEntry> entries_;
    std::string name_;
    std::string problem_;
    std::filesystem::path to_replace_; // what the user has been warned of
    bool needs_focus_ = true;
    bool is_dismissed_ = false;
};

} // namespace rondo::ui
