// A sound that has left all bounds, and where that began.
#pragma once

#include "language/graph.hpp"

namespace rondo {

/// Once guarded, a voice that passes this level (+60 dB) has blown up.
constexpr double loudest_voice = 1000;

struct BlowUp {
    std::size_t voice = 0;
    Node cause{}; // its origin lasts as long as the engine
    double value = 0;
};

/// The error for a sample that became infinite, NaN or far too loud at `node`.
Diagnostic describe_blow_up(const Node& node, double value);

} // namespace rondo
