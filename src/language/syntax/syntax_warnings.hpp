// Warnings that the text alone gives, whether or not the result depends on that part of it.
#pragma once

#include "language/evaluation/value.hpp"

namespace rondo {

/// The first uses of names that `frame`, the program's own, cannot see.
std::vector<Diagnostic> find_unknown_names(const Source& source, const Syntax& syntax,
                                           Environment* frame);

/// A bare expression that takes the place of the equation that would be the result, and ignores it.
std::optional<Diagnostic> find_displaced_result(const Syntax& syntax);

/// In a patch, square brackets that seem meant to group a sum, as in `s*[1 + depth]`.
std::vector<Diagnostic> find_bracketed_factors(const Syntax& syntax);

} // namespace rondo
