#pragma once

#include "patcher/diagram/scope.hpp"

namespace rondo::patcher {

/// False, with nothing written, unless `expr` is a `param`, a `toggle` or a `choice` whose
/// arguments are all written out.
bool write_knob(const Scope& scope, const Expr& expr, Block& block);

} // namespace rondo::patcher
