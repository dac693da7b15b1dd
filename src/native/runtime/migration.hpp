// Matches the delays of an edited patch to those before the edit, so that their state lives on.
#pragma once

#include "language/knob.hpp"
#include "native/ir/circuit.hpp"

#include <optional>

namespace rondo::native {

struct Migration {
    std::vector<std::optional<UnitId>> state_from; // for each new line and `previous` unit
    std::vector<std::pair<UnitId, UnitId>> held;   // new and old units that a note's start fixed
};

struct Version {
    const Circuit& circuit;
    const std::vector<Knob>& knobs;
};

/// Nothing if both have delays and none of them match, which is taken for an unrelated patch.
std::optional<Migration> match_state(const Version& old, const Version& now);

} // namespace rondo::native
