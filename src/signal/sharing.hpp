// The graph shares equal nodes as it grows, but it cannot compare what is not unfolded yet: the
// stream behind a `:`, the arms of an `if`, a feedback loop. This pass shares those.
#pragma once

#include "signal/network.hpp"

namespace rondo {

/// Leaves one of each set of equal nodes, and of equal loops, in an unfolded network.
void share_equal_streams(Network& network);

} // namespace rondo
