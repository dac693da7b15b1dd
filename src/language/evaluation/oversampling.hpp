// The primitives under `oversample`. The filters are in the library, and signal/polyphase.hpp
// brings the faster streams back to one rate.
#pragma once

#include "language/evaluation/value.hpp"

namespace rondo {

/// Makes the primitives that depend on the sample rate, for that multiple of the patch's.
using RatePrimitives = std::function<std::vector<Primitive>(int factor)>;

/// `_faster k f s` is `f s` with `sr` k times as large. It is itself called at `factor` times the
/// patch's rate.
Primitive faster_primitive(int factor, RatePrimitives rate_primitives);

/// `_interleave a b`, `_evens s` and `_odds s`, which double and halve a stream's rate.
std::vector<Primitive> rate_changing_primitives();

/// `node` as it is at each of the patch's own samples, if `frame` is inside `oversample` and
/// `outside` is not.
NodeId at_outer_rate(Evaluator& evaluator, NodeId node, const Environment* frame,
                     const Environment* outside);

} // namespace rondo
