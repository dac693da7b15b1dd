// Proves that a stream comes to rest. It is run for a while, and then interval arithmetic bounds
// all of its future: so a gain that is smoothed but never moved is a constant, and a pulse is
// finite.
#pragma once

#include "analysis/sampler.hpp"

namespace rondo::analysis {

/// The sample from which it never changes, if that can be shown and is no later than `latest`.
std::optional<std::size_t> settling_time(const Flow& flow, Sampler& sampler, VertexId id,
                                         std::size_t latest);

} // namespace rondo::analysis
