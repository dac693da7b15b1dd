#pragma once

namespace rondo::series {

/// FLINT keeps spare numbers for each thread, and would lose them when the calling one ends.
void free_caches_when_thread_ends();

} // namespace rondo::series
