// Feedback loops are the strongly connected components of a graph.
#pragma once

#include <cstdint>
#include <vector>

namespace rondo {

/// For each vertex, those that it depends on.
using AdjacencyList = std::vector<std::vector<std::uint32_t>>;

struct Component {
    std::vector<std::uint32_t> members;
    bool is_loop = false;
};

/// The components that are reachable from `roots`, dependencies first. So are each one's members,
/// as far as their loop allows. Tarjan's algorithm, without recursion.
std::vector<Component> components_of(const AdjacencyList& edges,
                                     const std::vector<std::uint32_t>& roots);

/// A shortest cycle through a loop's last member: each vertex depends on the next.
std::vector<std::uint32_t> shortest_cycle(const AdjacencyList& edges, const Component& loop);

/// Marks `seeds` and every vertex that is reachable from them.
std::vector<bool> reached_from(const AdjacencyList& edges, std::vector<std::uint32_t> seeds);

} // namespace rondo
