// A patch as linear equations in z^-1: each unknown is a sum of others, times polynomials.
#pragma once

#include "analysis/flow.hpp"
#include "series/numbers/rational_function.hpp"

namespace rondo::analysis {

/// What the unit impulse at the system's source stands for.
enum class Excitation : std::uint8_t {
    input,
    noise, // or bursts of it
    start  // nothing comes in, and the function is the generating function of the output
};

struct Link {
    VertexId from = 0;
    std::vector<series::Monomial> gain; // in powers of z^-1
};

/// Its unknowns are the flow's vertices, and then a unit step and the source.
struct LinearSystem {
    Flow flow;
    Excitation excitation = Excitation::start;
    std::vector<std::vector<Link>> links{}; // into each unknown
    std::vector<std::string> notes{};       // on what has been left out

    [[nodiscard]] VertexId step() const { return static_cast<VertexId>(flow.vertices.size()); }
    [[nodiscard]] VertexId source() const { return step() + 1; }
    [[nodiscard]] AdjacencyList needs() const;
};

/// Throws ProgramError at an operation that is not linear, or that varies in time.
LinearSystem linear_system_of(const Request& request);

} // namespace rondo::analysis
