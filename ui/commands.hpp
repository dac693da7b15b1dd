// Everything in the menus, with its shortcut.
#pragma once

#include "ui/dialogs/dialogs.hpp"
#include "ui/widgets/keystroke.hpp"

namespace rondo::ui {

class TextEditor;

struct Command {
    std::string menu;
    std::string name; // empty for a line between groups
    std::optional<Keystroke> shortcut{};
    std::function<void()> run{};
    std::function<bool()> is_enabled = [] { return true; };
    std::function<bool()> is_ticked = [] { return false; };
    std::function<std::string_view()> object = [] { return ""; }; // what it would act on now
    bool is_global = true;  // otherwise the panel that has the keyboard knows its shortcut
    bool is_urgent = false; // its shortcut also works in a menu, a dialog or a field
};

struct CommandTargets {
    Studio& studio;
    FileActions& files;
    Dialogs& dialogs;
    TextEditor& editor;
    bool& editor_has_keys;
    std::vector<Keystroke>& strokes; // for the panel that has the keyboard
};

std::vector<Command> make_commands(const CommandTargets& targets);

/// Null if it is the shortcut of none, or of one that is not global.
const Command* command_for(const std::vector<Command>& commands, const Keystroke& stroke);

void draw_menus(const Theme& theme, const ImRect& area, const std::vector<Command>& commands);

} // namespace rondo::ui
