#include "ui/dialogs/file_dialog.hpp"

#include "studio/app_wording.hpp"

namespace rondo::ui {

namespace fs = std::filesystem;

FileDialog::FileDialog(FileQuestion question, const fs::path& folder)
    : question_(std::move(question)), folder_(home_folder()),
      name_(question_.name_to_write.value_or("")) {
    go_to(folder);
}

void FileDialog::go_to(const fs::path& folder) {
    try {
        entries_ = list_folder(folder, question_.endings);
        folder_ = folder;
        problem_.clear();
        to_replace_.clear();
    } catch (const std::exception& error) {
        problem_ = error.what();
    }
    needs_focus_ = true;
}

void FileDialog::draw_place(const Theme& theme) {
    if (ImGui::Button(theme(icon::up))) {
        go_to(folder_.parent_path());
    }
    tooltip("The folder above");
    ImGui::SameLine();
    if (ImGui::Button("Home")) {
        go_to(home_folder());
    }
    ImGui::SameLine();
    std::string shown = folder_;
    for (std::size_t cut = 0;
         width_of(ImGui::GetFont(), shown) > ImGui::GetContentRegionAvail().x &&
         (cut = shown.find('/', 4)) != std::string::npos;) {
        shown.replace(0, cut, "…");
    }
    label(shown, colour::muted);
}

bool FileDialog::draw_entries(const Theme& theme) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float height = std::min(theme.px(280), ImGui::GetIO().DisplaySize.y - theme.px(240));
    const Pane pane("entries", {corner, corner + ImVec2(ImGui::GetContentRegionAvail().x, height)},
                    theme.px(8, 8), colour::well, 0);
    if (entries_.empty()) {
        label("No folders or " + question_.endings.front() + " files here", colour::faint);
    }
    std::optional<FolderEntry> clicked;
    ImGuiListClipper clipper;
    clipper.Begin(static_cast<int>(entries_.size()));
    while (clipper.Step()) {
        for (int n = clipper.DisplayStart; n < clipper.DisplayEnd; ++n) {
            const FolderEntry& entry = entries_[static_cast<std::size_t>(n)];
            const ImVec2 at = ImGui::GetCursorScreenPos();
            ImGui::PushID(n);
            if (ImGui::Selectable("", entry.name == name_,
                                  ImGuiSelectableFlags_AllowDoubleClick |
                                      ImGuiSelectableFlags_DontClosePopups)) {
                clicked = entry;
            }
            ImGui::PopID();
            draw_text(ImGui::GetFont(), at, entry.is_folder ? colour::blue : colour::muted,
                      theme(entry.is_folder ? icon::folder : icon::file));
            draw_text(ImGui::GetFont(), at + theme.px(22, 0), colour::text, entry.name);
        }
    }
    const bool is_double = clicked && ImGui::IsMouseDoubleClicked(0);
    if (clicked && !clicked->is_folder) {
        name_ = clicked->name;
        needs_focus_ = true;
    } else if (is_double) {
        go_to(folder_ / clicked->name);
    }
    return is_double && !clicked->is_folder;
}

bool FileDialog::try_choice() {
    needs_focus_ = true;
    fs::path path = typed_path(folder_, name_);
    std::error_code ignored;
    if (fs::is_directory(path, ignored)) {
        go_to(path);
        name_ = question_.name_to_write.value_or("");
        return false;
    }
    try {
        if (question_.name_to_write) {
            path = name_to_write(path, question_.endings);
        } else if (!has_ending(path, question_.endings) && !fs::exists(path, ignored)) {
            path += question_.endings.front();
        }
        if (question_.name_to_write && fs::exists(path, ignored) &&
            std::exchange(to_replace_, path) != path) {
            problem_ = path.filename().string() + " exists already. Replace it?";
            return false;
        }
        question_.on_chosen(path);
        return true;
    } catch (const std::exception& error) {
        problem_ = in_app_words(error.what());
        return false;
    }
}

bool FileDialog::draw(const Theme& theme) {
    const Modal modal(theme, "file", question_.title, 620);
    draw_place(theme);
    const bool is_double_clicked = draw_entries(theme);
    if (std::exchange(needs_focus_, false)) {
        ImGui::SetKeyboardFocusHere();
    }
    ImGui::SetNextItemWidth(-FLT_MIN);
    const std::string before = name_;
    text_field("##name", name_, "A name or a path");
    if (name_ != before) {
        problem_.clear();
        to_replace_.clear();
    }
    wrapped_label(problem_, colour::error);
    const std::optional<std::size_t> button =
        modal.buttons({"Cancel", to_replace_.empty() ? question_.verb : "Replace"});
    const bool is_over =
        is_dismissed_ || button == 0U || ((button || is_double_clicked) && try_choice());
    if (is_over) {
        Modal::close();
    }
    return !is_over;
}

} // namespace rondo::ui
