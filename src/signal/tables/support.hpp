#pragma once

#include "signal/network.hpp"

namespace rondo {

/// After how many samples the network is sure to give only zeros; infinite if that is not plain.
/// So `0.5*list`, which is an endless stream, can still be a table. The ranges must be known.
double support_of(const Network& network);

} // namespace rondo
