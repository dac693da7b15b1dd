// Composition by the chain rule.
//
// If f is given by a few equations, then f(g) obeys the same ones with g in place of x, and each
// integral weighted by g'. That costs a few products, where composing term by term costs many.
// It is Kahn's fast exponential, in McIlroy's "The Music of Streams", carried to any equation.
#pragma once

#include "series/series.hpp"

namespace rondo::series {

/// f(g) for a `g` that starts with 0, if what has run of `f` so far shows such equations.
std::optional<Series> substitute(const Series& f, const Series& g);

} // namespace rondo::series
