// Random programs that use every kind of node, lists of signals and most of the library. Their
// loops all lose energy, so a difference in rounding stays small.
#pragma once

#include "native/random_lists.hpp"

namespace rondo::test {

/// It may read a knob from 0 to 1, and `input`.
TwoSpellings random_patch(Dice& dice, bool is_instrument);

} // namespace rondo::test
