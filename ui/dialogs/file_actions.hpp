// New, open, save and quit, with the questions that they may have to ask first.
#pragma once

#include "studio/studio.hpp"
#include "ui/dialogs/file_dialog.hpp"

namespace rondo::ui {

bool is_midi_file(const std::filesystem::path& path);

class FileActions {
public:
    explicit FileActions(Studio& studio) : studio_(studio) {}

    /// Runs `action`, which drops the document, once any changes are saved or given up.
    void after_asking(std::function<void()> action);

    void start(patcher::ProgramKind kind);
    void choose_and_open();
    /// A patch or a MIDI file.
    void take_drop(const std::filesystem::path& path);
    void recover();
    /// Asks first if another program has changed the file.
    void save(std::function<void()> then = {});
    void save_as(std::function<void()> then = {});
    void quit();

    void choose_midi_file();
    void choose_sound_file(std::string title, const char* verb,
                           std::function<void(const std::filesystem::path&)> on_chosen);
    void toggle_recording();

    void draw(const Theme& theme);
    [[nodiscard]] bool is_asking() const { return dialog_ || waiting_ || after_conflict_; }
    /// An export is finished first.
    [[nodiscard]] bool has_quit() const { return has_quit_ && !studio_.running_export; }

private:
    void ask(FileQuestion question);
    void ask_about_changes(const Theme& theme);
    void ask_about_conflict(const Theme& theme);
    void write(std::function<void()> then);

    Studio& studio_;
    std::function<void()> waiting_;                       // for an answer about the changes
    std::function<void()> next_;                          // once the file dialog has gone
    std::optional<std::function<void()>> after_conflict_; // what follows the save that has met one
    std::optional<FileDialog> dialog_;
    std::filesystem::path folder_;
    bool has_quit_ = false;
};

} // namespace rondo::ui
