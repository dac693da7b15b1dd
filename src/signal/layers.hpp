// A patch that does not read `gate` is faded out when its key is lifted. Layered with one that
// does, it is not, which is worth a warning.
#pragma once

#include "signal/network.hpp"

namespace rondo {

/// Before equal streams are shared, while the imports' results are still nodes of the network.
std::vector<Diagnostic> find_ungated_layers(const Network& voice);

} // namespace rondo
