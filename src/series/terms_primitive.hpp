// How a signal program gets at a series.
#pragma once

#include "language/evaluation/value.hpp"

namespace rondo::series {

/// `terms n s` and `maclaurinTerms n s`: the first n elements of `s`, read as a series, as a list.
std::vector<Primitive> terms_primitives();

} // namespace rondo::series
