// Feedback loops are the strongly connected components of a graph.
#pragma once

#include <cstdint>
#include <vector>

namespace rondo {

/// For each vertex, those that it needs.
using AdjacencyList = std::vector<std::vector<std::uint32_t>>;

struct Component {
    std::vector<std::uint32_t> members;
    bool is_loop = false;
};

/// The components that `roots` need, each after those that it needs. Members come after those that
/// they need, as far as their loop allows. Tarjan's algorithm, without recursion.
std::vector<Component> components_of(const AdjacencyList& needs,
                                     const std::vector<std::uint32_t>& roots);

/// A shortest way round a loop from its last member: each vertex needs the next.
std::vector<std::uint32_t> shortest_cycle(const AdjacencyList& needs, const Component& loop);

} // namespace rondo
