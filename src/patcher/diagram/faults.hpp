#pragma once

#include "language/diagnostic.hpp"
#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

/// Puts the compiler's errors on their blocks. Gives those that it names in a loop with no delay.
std::vector<bool> mark_faults(const std::vector<Diagnostic>& faults, std::string_view text,
                              Diagram& diagram);

} // namespace rondo::patcher
