// A cascade is a row of filter sections of one shape, each fed by the last. With one voice there is
// nothing else to fill a vector with, so each section takes a lane and runs a little behind.
#pragma once

#include "native/circuit.hpp"

namespace rondo::native {

struct Cascade {
    UnitId input = 0;
    /// From the input on. Like units stand at like places, in an order that can be computed. A
    /// delay of one section's output may also stand in the next section.
    std::vector<std::vector<UnitId>> sections{};
    std::size_t output_place = 0;

    [[nodiscard]] UnitId output() const { return sections.back()[output_place]; }
    /// Sorted, each once.
    [[nodiscard]] std::vector<UnitId> units() const;
};

/// They have no unit in common, and nothing else reads any unit of theirs but the output.
std::vector<Cascade> find_cascades(const Circuit& circuit, std::size_t width);

} // namespace rondo::native
