#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "ui/app.hpp"

namespace rondo {

void gui_command(const GuiOptions& options) {
    catch_interrupts();
    ui::run_app({options.patch, options.text, options.midi_file, options.scale, is_interrupted});
    throw_if_interrupted();
}

} // namespace rondo
