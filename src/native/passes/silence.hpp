// Finds what stays at 0 for as long as it is given nothing else.
#pragma once

#include "native/circuit.hpp"

namespace rondo::native {

/// Replaces the delays that can hold only zeros, such as that of `smooth` on a fixed pitch.
Circuit drop_silent_loops(const Circuit& circuit);

/// Whether a voice whose state and controls are all 0 gives 0, so that its lane needs no mask.
bool is_silent_when_cleared(const Circuit& circuit);

} // namespace rondo::native
