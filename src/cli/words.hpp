// What the words of the command line mean, where that must be known before the options are parsed.
#pragma once

#include "cli/command.hpp"

namespace rondo {

/// Adds what a user may leave out: `gui` before a patch, and `-e` before a series that looks like
/// an option. `help` becomes `--help`. Throws UsageError if the first word means nothing.
std::vector<const char*> spelled_out(std::vector<const char*> line,
                                     const std::vector<Command>& commands);

} // namespace rondo
