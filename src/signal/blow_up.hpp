// A voice that became unstable, and the equation where that began.
#pragma once

#include "language/graph.hpp"

namespace rondo {

/// After `Voices::guard`, a voice that passes this level (+60 dB) has blown up.
constexpr double loudest_voice = 1000;

struct BlowUp {
    std::size_t voice = 0;
    Node cause{}; // its origin lasts as long as the engine
    double value = 0;
};

inline std::optional<BlowUp> take_last(std::vector<BlowUp>& blow_ups) {
    if (blow_ups.empty()) {
        return std::nullopt;
    }
    const BlowUp last = blow_ups.back();
    blow_ups.pop_back();
    return last;
}

/// The error for a sample that became infinite, NaN or far too loud at `node`.
Diagnostic describe_blow_up(const Node& node, double value);

} // namespace rondo
