// What a word of the command line is, where that must be known before the options are parsed.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rondo {

/// A series such as `-log (1 - x)` looks like an option, so it is given its `-e`.
void mark_negative_program(std::vector<const char*>& line);

/// Otherwise it is a command or an option. Throws UsageError if it is none of these.
bool names_patch(std::string_view word, const std::vector<std::string>& commands);

} // namespace rondo
