// `rondo list --library`: doc comments, as text or as a page of the manual.
#pragma once

#include <string>

namespace rondo {

/// Those of `patch`, or of the standard library if it is empty.
void list_library(const std::string& patch, bool as_markdown);

} // namespace rondo
