// One stream of a patch as a plain graph: one side of any stereo, with `master` joined on, and with
// numbers in the place of the knobs and the note.
#pragma once

#include "analysis/request.hpp"
#include "signal/network.hpp"

namespace rondo::analysis {

using VertexId = std::uint32_t;

/// Its op is constant, input, noise, arithmetic, cons, first, prefix, drop, delay, lookup or
/// convolve.
struct Vertex {
    Op op = Op::constant;
    Arithmetic arithmetic = Arithmetic::add;
    double value = 0;
    Origin origin{};
    const Table* table = nullptr; // of a lookup or a convolution
};

struct Flow {
    static constexpr VertexId root = 0;

    std::shared_ptr<Program> program; // the origins point into it
    std::vector<Vertex> vertices{};
    AdjacencyList operands{};
    bool is_stereo = false;
    bool reads_note = false;
    std::vector<Diagnostic> warnings{};
};

/// Throws ProgramError.
Flow flow_of(const Request& request);

} // namespace rondo::analysis
