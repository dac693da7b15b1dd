#include "cli/commands/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/values.hpp"
#include "ui/app.hpp"

namespace rondo {
namespace {

struct GuiOptions {
    std::string patch;
    std::optional<std::string> text;
    std::string midi_file;
    std::optional<double> scale;
};

void open_app(const GuiOptions& options) {
    catch_interrupts();
    ui::run_app({options.patch, options.text, options.midi_file, options.scale, is_interrupted});
    throw_if_interrupted();
}

} // namespace

Command gui_command() {
    const auto gui = std::make_shared<GuiOptions>();
    Command command{"gui",
                    "Open the desktop app, as plain `rondo` does",
                    {"rondo", "rondo string.rondo", "rondo gui pluck --midi song.mid"},
                    [gui] { open_app(*gui); }};
    command.add({"PATCH", "", "A .rondo file, or a name from `rondo list`", store(gui->patch),
                 Option::Kind::single_value});
    command.add({"-e", "TEXT", "Equations, instead of PATCH", store(gui->text)}).excludes = "PATCH";
    command.add({"--midi", "FILE", "A MIDI file for the transport", store(gui->midi_file)});
    command.add({"--scale", "FACTOR", "The size of everything (the display's own)",
                 store(gui->scale, parse_number, 0.5, 4.0)});
    return command;
}

} // namespace rondo
