// Lays the panels out, and gives each key to the one that it is meant for.
#pragma once

#include "ui/canvas/canvas.hpp"
#include "ui/commands.hpp"
#include "ui/panels/browser.hpp"
#include "ui/panels/scopes.hpp"
#include "ui/panels/series_panel.hpp"
#include "ui/panels/text_editor.hpp"
#include "ui/panels/toasts.hpp"

namespace rondo::ui {

class Shell {
public:
    explicit Shell(Studio& studio);

    [[nodiscard]] WindowEvents events();
    /// True if there is something new to show.
    bool update();
    /// Whether it changes with no input.
    [[nodiscard]] bool is_in_motion() const;
    void draw(const Theme& theme, std::vector<Keystroke> strokes);
    [[nodiscard]] const std::vector<Command>& commands() const { return commands_; }
    [[nodiscard]] bool is_closed() const { return files_.has_quit(); }

private:
    void follow_opening();
    void share_strokes(std::vector<Keystroke> strokes);
    void draw_browser(const Theme& theme, ImRect& area);
    void draw_document(const Theme& theme, ImRect area);
    void draw_sound(const Theme& theme, ImRect& area);
    [[nodiscard]] bool is_typing() const;

    Studio& studio_;
    FileActions files_{studio_};
    Dialogs dialogs_{studio_, files_};
    std::vector<Command> commands_;
    std::vector<Keystroke> strokes_; // for the editor or the canvas
    bool editor_has_keys_ = false;
    bool had_popup_ = false;
    bool is_probe_unheard_ = false;
    std::uint64_t opening_seen_ = 0;

    Browser browser_;
    std::optional<Canvas> canvas_;
    TextEditor editor_;
    Scopes scopes_;
    SeriesPanel series_;
    Toasts toasts_;
};

} // namespace rondo::ui
