// From the words of the command line to a command that is ready to run.
#pragma once

#include "cli/usage_error.hpp"

#include <functional>

namespace rondo {

/// Throws UsageError. A request for help gives a command that prints it.
std::function<void()> parse_arguments(int count, const char* const* words);

} // namespace rondo
