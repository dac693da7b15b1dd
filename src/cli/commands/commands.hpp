// Each is in the file of its name.
#pragma once

#include "cli/command.hpp"

namespace rondo {

Command gui_command();
Command render_command();
Command play_command();
Command bench_command();
Command series_command();
Command analyze_command();
Command check_command();
Command list_command();
Command devices_command();

} // namespace rondo
