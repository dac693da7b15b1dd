// The names that are not written in the language. Those that start with `_` serve the library.
#pragma once

#include "language/evaluation/value.hpp"

namespace rondo {

/// Lists, tuples, logic and arithmetic: what does not depend on the kind of stream.
std::vector<Primitive> core_primitives();

/// The value of an argument that must be known before the sound starts.
double constant_argument(Evaluator& evaluator, Thunk* argument, const Origin& origin,
                         std::string_view role);

/// A primitive that makes one node of its arguments' streams.
Primitive node_primitive(std::string_view name, Op op, std::size_t arity);

} // namespace rondo
