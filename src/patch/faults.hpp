#pragma once

#include "language/diagnostic.hpp"
#include "patch/diagram.hpp"

namespace rondo::patch {

/// Puts the compiler's errors on their blocks. Gives those that it names in a loop with no delay.
std::vector<bool> mark_faults(const std::vector<Diagnostic>& faults, std::string_view text,
                              Diagram& diagram);

} // namespace rondo::patch
