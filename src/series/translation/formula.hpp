// `F(g)` where `g` does not start with 0, as in `F(x) = exp x; out = F(1 + x)`.
#pragma once

#include "language/program.hpp"

namespace rondo::series {

/// The node of `f` with `g` in the place of x. A part of `f` that is no closed formula, such as an
/// integral or a feedback loop, is composed with `g`, and so must be a polynomial.
NodeId substitute_in_formula(Program& program, NodeId f, NodeId g, const Origin& origin);

} // namespace rondo::series
