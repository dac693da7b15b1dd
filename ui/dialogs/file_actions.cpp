#include "ui/dialogs/file_actions.hpp"

namespace rondo::ui {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> midi_endings() {
    return {".mid", ".midi", ".smf", ".kar", ".rmi"};
}

} // namespace

bool is_midi_file(const fs::path& path) {
    return has_ending(path, midi_endings());
}

void FileActions::after_asking(std::function<void()> action) {
    if (dialog_) { // a drop or the close button has overtaken it
        dialog_->dismiss();
    }
    if (after_conflict_) {
        return;
    }
    if (studio_.workspace.is_modified()) {
        waiting_ = std::move(action);
    } else {
        studio_.attempt(action);
    }
}

void FileActions::start(patcher::ProgramKind kind) {
    after_asking([this, kind] { studio_.workspace.open_text("", untitled, kind); });
}

void FileActions::choose_and_open() {
    after_asking([this] {
        ask({"Open a patch or a series", "Open", {".rondo"}, [this](const fs::path& path) {
                 is_midi_file(path) ? studio_.music.open_midi_file(path) : studio_.open_file(path);
             }});
    });
}

void FileActions::take_drop(const fs::path& path) {
    if (is_midi_file(path)) {
        studio_.attempt([&] { studio_.music.open_midi_file(path); });
    } else if (has_ending(path, std::vector<std::string>{".wav", ".flac", ".ogg", ".opus", ".mp3",
                                                         ".aif", ".aiff", ".caf", ".w64", ".au"})) {
        studio_.attempt([&] { studio_.add_sound_file(path); });
    } else {
        after_asking([this, path] { studio_.open_file(path); });
    }
}

void FileActions::recover() {
    after_asking([this] {
        if (!studio_.workspace.recover(std::nullopt)) {
            studio_.notices.tell("No unsaved work is left from an earlier run.");
        }
    });
}

void FileActions::save(std::function<void()> then) {
    if (studio_.workspace.path().empty()) {
        save_as(std::move(then));
    } else if (studio_.workspace.check_conflict()) {
        after_conflict_ = std::move(then);
    } else {
        write(std::move(then));
    }
}

void FileActions::write(std::function<void()> then) {
    if (studio_.attempt([&] { studio_.save(studio_.workspace.path()); })) {
        next_ = std::move(then);
    }
}

void FileActions::save_as(std::function<void()> then) {
    const auto write_as = [this, then = std::move(then)](const fs::path& path) {
        studio_.save(path);
        next_ = then;
    };
    ask({"Save as", "Save", {".rondo"}, write_as, studio_.workspace.title()});
}

void FileActions::quit() {
    after_asking([this] { has_quit_ = true; });
}

void FileActions::choose_midi_file() {
    ask({"Open a MIDI file", "Open", midi_endings(),
         [this](const fs::path& path) { studio_.music.open_midi_file(path); }});
}

void FileActions::choose_sound_file(std::string title, const char* verb,
                                    std::function<void(const fs::path&)> on_chosen) {
    ask({std::move(title),
         verb,
         {".wav", ".flac", ".aiff", ".aif", ".ogg", ".oga"},
         std::move(on_chosen),
         fs::path(studio_.workspace.title()).replace_extension(".wav")});
}

void FileActions::toggle_recording() {
    if (studio_.sound().recorded_seconds()) {
        studio_.attempt([&] { studio_.sound().finish_recording(); });
    } else {
        choose_sound_file("Record what is played", "Record",
                          [this](const fs::path& path) { studio_.sound().start_recording(path); });
    }
}

void FileActions::ask(FileQuestion question) {
    std::error_code ignored;
    const fs::path& open = studio_.workspace.path();
    dialog_.emplace(std::move(question), !folder_.empty() ? folder_
                                         : open.empty()   ? fs::current_path(ignored)
                                                          : open.parent_path());
}

void FileActions::ask_about_changes(const Theme& theme) {
    const Modal modal(theme, "changes", "Save the changes to " + studio_.workspace.title() + "?",
                      440);
    wrapped_label("They will be lost if you don't.", colour::muted);
    if (const std::optional<std::size_t> button = modal.buttons({"Cancel", "Don't save", "Save"})) {
        Modal::close();
        std::function<void()> action = std::exchange(waiting_, {});
        if (button == 1U) {
            next_ = std::move(action);
        } else if (button == 2U) {
            save(std::move(action));
        }
    }
}

void FileActions::ask_about_conflict(const Theme& theme) {
    const Modal modal(theme, "conflict", "Another program has changed " + studio_.workspace.title(),
                      480);
    wrapped_label("Overwrite loses that version. Reload opens it, and Undo then brings yours back. "
                  "Save as keeps both.",
                  colour::muted);
    if (const std::optional<std::size_t> button =
            modal.buttons({"Cancel", "Overwrite", "Save as…", "Reload"})) {
        Modal::close();
        std::function<void()> then = std::exchange(after_conflict_, std::nullopt).value();
        if (button == 1U) {
            write(std::move(then));
        } else if (button == 2U) {
            save_as(std::move(then));
        } else if (button == 3U) {
            studio_.attempt([&] { studio_.workspace.reload(); });
        }
    }
}

void FileActions::draw(const Theme& theme) {
    if (dialog_) {
        if (!dialog_->draw(theme)) {
            folder_ = dialog_->folder();
            dialog_.reset();
        }
    } else if (after_conflict_) {
        ask_about_conflict(theme);
    } else if (waiting_) {
        ask_about_changes(theme);
    }
    if (next_) {
        studio_.attempt(std::exchange(next_, {}));
    }
}

} // namespace rondo::ui
