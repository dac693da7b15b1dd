#pragma once

#include "language/syntax/syntax.hpp"

namespace rondo {

/// Adds the equations of `source` to `syntax`. Throws a ProgramError with every faulty equation.
void parse(const Source& source, Syntax& syntax);

} // namespace rondo
