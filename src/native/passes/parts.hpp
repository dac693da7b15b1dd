// Divides a circuit into the parts that a stage takes whole, and says which way each must run.
#pragma once

#include "native/ir/schedule.hpp"

namespace rondo::native {

/// A unit, a loop, or all of a cascade, a bank or a FIR filter.
struct Part {
    std::vector<UnitId> units{}; // in order
    bool is_loop = false;
    bool is_scan = false;
    std::optional<Direction> direction{}; // none if either will do
    StageForm form{};
};

/// Those that become machine code, in an order that can be computed.
std::vector<Part> parts_of(const Circuit& circuit, const Vectorisation& vectors);

} // namespace rondo::native
