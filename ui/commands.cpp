#include "ui/commands.hpp"

#include "ui/panels/text_editor.hpp"

#include <cctype>

namespace rondo::ui {
namespace {

using Commands = std::vector<Command>;

Keystroke ctrl(char letter, bool shift = false) {
    return {Key::character, {letter}, true, shift};
}

std::string spelled(const Keystroke& stroke) {
    const std::string key = stroke.key == Key::character
                                ? std::string{static_cast<char>(std::toupper(stroke.text[0]))}
                            : stroke.key == Key::erase ? "Delete"
                            : stroke.key == Key::tab   ? "Tab"
                            : stroke.key == Key::home  ? "Home"
                            : stroke.key == Key::f1    ? "F1"
                                                       : "F2";
    return std::string(stroke.ctrl ? "Ctrl+" : "") + (stroke.shift ? "Shift+" : "") + key;
}

Commands file_menu(const CommandTargets& t) {
    const auto is_sound = [t] { return !t.studio.workspace.is_series(); };
    return {{"File", "New patch", ctrl('n'), [t] { t.files.start(patcher::ProgramKind::signal); }},
            {"File", "New series", ctrl('n', true),
             [t] { t.files.start(patcher::ProgramKind::series); }},
            {"File", "Open…", ctrl('o'), [t] { t.files.choose_and_open(); }},
            {"File", "Recover unsaved work", {}, [t] { t.files.recover(); }},
            {"File", ""},
            {"File", "Save", ctrl('s'), [t] { t.files.save(); }},
            {"File", "Save as…", ctrl('s', true), [t] { t.files.save_as(); }},
            {"File", ""},
            {"File", "Open MIDI file…", ctrl('m'), [t] { t.files.choose_midi_file(); }},
            {"File", "Export audio…", ctrl('e'), [t] { t.dialogs.open(Dialog::audio_export); },
             is_sound},
            {"File", ""},
            {"File", "Quit", ctrl('q'), [t] { t.files.quit(); }}};
}

Commands edit_menu(const CommandTargets& t) {
    Workspace& workspace = t.studio.workspace;
    const auto passed_on = [t](const char* name, const Keystroke& stroke,
                               bool is_for_canvas = false) {
        Command command{"Edit", name, stroke, [=] {
                            t.editor_has_keys = t.editor_has_keys && !is_for_canvas;
                            t.strokes.push_back(stroke);
                        }};
        command.is_global = false;
        return command;
    };
    const auto step = [t, &workspace](const char* name, const Keystroke& stroke, auto take,
                                      auto name_of) {
        Command command{"Edit", name, stroke,
                        [=, &workspace] { t.editor.go_to((workspace.*take)()); }};
        command.object = [name_of, &workspace] { return (workspace.*name_of)(); };
        command.is_enabled = [object = command.object] { return !object().empty(); };
        return command;
    };
    return {step("Undo", ctrl('z'), &Workspace::undo, &Workspace::undo_name),
            step("Redo", ctrl('z', true), &Workspace::redo, &Workspace::redo_name),
            {"Edit", ""},
            passed_on("Cut", ctrl('x')),
            passed_on("Copy", ctrl('c')),
            passed_on("Paste", ctrl('v')),
            passed_on("Delete", {Key::erase}),
            passed_on("Select all", ctrl('a')),
            {"Edit", ""},
            passed_on("Add a block…", {Key::tab}, true),
            passed_on("Duplicate blocks", ctrl('d'), true),
            passed_on("Rename block", {Key::f2}, true),
            passed_on("Fit the diagram", {Key::home}, true),
            {"Edit", ""},
            {"Edit", "Type in the text", ctrl('t'),
             [t] { t.editor_has_keys = t.studio.settings.layout.shows_editor = true; }},
            {"Edit", "Comment or uncomment", ctrl('/'), [t] { t.strokes.push_back(ctrl('/')); },
             [t] { return t.editor_has_keys; }}};
}

Commands view_menu(Layout& layout) {
    const auto shown = [](const char* name, char key, bool& flag) {
        return Command{.menu = "View",
                       .name = name,
                       .shortcut = ctrl(key),
                       .run = [&flag] { flag = !flag; },
                       .is_ticked = [&flag] { return flag; }};
    };
    const auto zoom = [&layout](float step) {
        return [&layout, step] { layout.zoom = std::clamp(layout.zoom + step, 0.75F, 3.0F); };
    };
    return {shown("Browser", '1', layout.shows_browser),
            shown("Text", '2', layout.shows_editor),
            shown("Scopes", '3', layout.shows_scopes),
            {.menu = "View",
             .name = "Analysis",
             .shortcut = ctrl('4'),
             .run =
                 [&layout] {
                     layout.shows_analysis = !(layout.shows_analysis && layout.shows_scopes);
                     layout.shows_scopes = true;
                 },
             .is_ticked = [&layout] { return layout.shows_analysis && layout.shows_scopes; }},
            {"View", ""},
            {"View", "Larger", ctrl('='), zoom(0.25F)},
            {"View", "Smaller", ctrl('-'), zoom(-0.25F)},
            {"View", "Reset the layout", ctrl('0'), [&layout] { layout = {}; }}};
}

Commands sound_and_help_menus(const CommandTargets& t) {
    return {
        {"Sound", "Play or pause", ctrl('p'), [t] { t.studio.play_or_pause(); }},
        {.menu = "Sound",
         .name = "Loop",
         .shortcut = ctrl('l'),
         .run = [t] { t.studio.music.set_looping(!t.studio.music.loops()); },
         .is_ticked = [t] { return t.studio.music.loops(); }},
        {.menu = "Sound",
         .name = "Record…",
         .shortcut = ctrl('r'),
         .run = [t] { t.files.toggle_recording(); },
         .is_ticked = [t] { return t.studio.sound().recorded_seconds().has_value(); }},
        {.menu = "Sound",
         .name = "Panic",
         .shortcut = ctrl('.'),
         .run = [t] { t.studio.panic(); },
         .is_urgent = true},
        {"Sound", ""},
        {"Sound", "Devices…", ctrl(','), [t] { t.dialogs.open(Dialog::devices); }},
        {"Help", "Keys and gestures", Keystroke{Key::f1}, [t] { t.dialogs.open(Dialog::help); }}};
}

} // namespace

Commands make_commands(const CommandTargets& targets) {
    Commands all;
    for (const Commands& menu :
         {file_menu(targets), edit_menu(targets), view_menu(targets.studio.settings.layout),
          sound_and_help_menus(targets)}) {
        all.insert(all.end(), menu.begin(), menu.end());
    }
    return all;
}

const Command* command_for(const Commands& commands, const Keystroke& stroke) {
    std::vector<Keystroke> readings{stroke == ctrl('y') ? ctrl('z', true) : stroke};
    for (const char sign : stroke.signs) {
        readings.push_back(ctrl(sign == '+' ? '=' : sign));
    }
    for (const Keystroke& reading : readings) {
        if (const auto command = std::ranges::find(commands, reading, &Command::shortcut);
            command != commands.end()) {
            return command->is_global ? &*command : nullptr;
        }
    }
    return nullptr;
}

void draw_menus(const Theme& theme, const ImRect& area, const Commands& commands) {
    ImRect bar = area;
    const ImRect brand = cut_left(bar, theme.px(76));
    draw_text(theme.font(Face::bold, Theme::large), {theme.px(14), brand.GetCenter().y},
              colour::accent, "Rondo", {0, 0.5F});
    bar.Min.y += IM_ROUND((bar.GetHeight() - ImGui::GetFrameHeight()) / 2);
    const Pane pane("menus", bar, {}, 0, ImGuiWindowFlags_MenuBar | ImGuiWindowFlags_NoScrollbar);
    if (!ImGui::BeginMenuBar()) {
        return;
    }
    for (auto first = commands.begin(); first != commands.end();) {
        const auto last = std::find_if(first, commands.end(), [&](const Command& command) {
            return command.menu != first->menu;
        });
        if (ImGui::BeginMenu(first->menu.c_str())) {
            for (const Command& command : std::span(first, last)) {
                if (command.name.empty()) {
                    ImGui::Separator();
                } else if (ImGui::MenuItem((command.name + ' ').append(command.object()).c_str(),
                                           command.shortcut ? spelled(*command.shortcut).c_str()
                                                            : nullptr,
                                           command.is_ticked(), command.is_enabled())) {
                    command.run();
                }
            }
            ImGui::EndMenu();
        }
        first = last;
    }
    ImGui::EndMenuBar();
}

} // namespace rondo::ui
