// From the words of the command line to a command that is ready to run.
#pragma once

#include "cli/command.hpp"
#include "cli/usage_error.hpp"

namespace rondo {

/// Throws UsageError. A request for help gives a command that prints it.
Action parse_arguments(int count, const char* const* words);

} // namespace rondo
