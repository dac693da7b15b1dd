// Which delays of an edited patch are those of the patch before, so that their contents live on.
#pragma once

#include "language/knob.hpp"
#include "native/circuit.hpp"

#include <optional>

namespace rondo::native {

struct Takeover {
    std::vector<std::optional<UnitId>> state_from; // for each new line and `previous` unit
    std::vector<std::pair<UnitId, UnitId>> held;   // new and old units that a note's start fixed
};

struct Version {
    const Circuit& circuit;
    const std::vector<Knob>& knobs;
};

/// Nothing if both have delays and none of them match: then it is another patch.
std::optional<Takeover> plan_takeover(const Version& old, const Version& now);

} // namespace rondo::native
