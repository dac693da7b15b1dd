// Loops such as `smooth 0.1 freq` stand still until a knob or the pitch moves, and so does all that
// is made from them. While they do, a second plan computes all that once, as controls.
#pragma once

#include "native/runtime/controls.hpp"

namespace rondo::native {

/// The audio units that rest at the start of an ordinary note, in order. Empty if too little would
/// be saved to be worth a second compilation.
std::vector<UnitId> find_calm_units(const Circuit& circuit, std::span<const double> knobs);

/// `values` holds the controls and the state of the delays among `units`, and gets the rest.
/// True if the next sample would be the same.
bool is_at_rest(const Circuit& circuit, std::span<const UnitId> units, std::span<double> values);

} // namespace rondo::native
