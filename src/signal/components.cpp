#include "signal/components.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace rondo {

std::vector<Component> components_of(const AdjacencyList& edges,
                                     const std::vector<std::uint32_t>& roots) {
    constexpr std::uint32_t placed = std::numeric_limits<std::uint32_t>::max();
    struct Visit {
        std::uint32_t vertex;
        std::uint32_t number;
        std::size_t finished_before;
        std::size_t next_edge = 0;
    };
    std::vector<Component> components;
    std::vector<std::uint32_t> low_link(edges.size()); // 0 if unseen
    std::vector<std::uint32_t> finished;
    std::vector<Visit> path;
    std::uint32_t count = 0;
    const auto visit = [&](std::uint32_t vertex) {
        low_link[vertex] = ++count;
        path.push_back({vertex, count, finished.size()});
    };
    for (const std::uint32_t root : roots) {
        if (low_link[root] == 0) {
            visit(root);
        }
        while (!path.empty()) {
            Visit& top = path.back();
            const std::vector<std::uint32_t>& successors = edges[top.vertex];
            if (top.next_edge < successors.size()) {
                const std::uint32_t next = successors[top.next_edge];
                if (low_link[next] == 0) {
                    visit(next);
                } else {
                    low_link[top.vertex] = std::min(low_link[top.vertex], low_link[next]);
                    ++top.next_edge;
                }
                continue;
            }
            finished.push_back(top.vertex);
            if (low_link[top.vertex] == top.number) {
                Component& component = components.emplace_back();
                component.members.assign(finished.begin() +
                                             static_cast<std::ptrdiff_t>(top.finished_before),
                                         finished.end());
                component.is_loop =
                    component.members.size() > 1 || std::ranges::count(successors, top.vertex) > 0;
                finished.resize(top.finished_before);
                for (const std::uint32_t member : component.members) {
                    low_link[member] = placed;
                }
            }
            path.pop_back();
        }
    }
    return components;
}

std::vector<std::uint32_t> shortest_cycle(const AdjacencyList& edges, const Component& loop) {
    const std::uint32_t start = loop.members.back();
    std::unordered_map<std::uint32_t, std::uint32_t> predecessor;
    std::vector<std::uint32_t> queue{start};
    for (std::size_t n = 0; !predecessor.contains(start); ++n) {
        for (const std::uint32_t next : edges[queue[n]]) {
            if (predecessor.try_emplace(next, queue[n]).second) {
                queue.push_back(next);
            }
        }
    }
    std::vector<std::uint32_t> cycle{predecessor[start]};
    while (cycle.back() != start) {
        cycle.push_back(predecessor[cycle.back()]);
    }
    std::ranges::reverse(cycle);
    return cycle;
}

std::vector<bool> reached_from(const AdjacencyList& edges, std::vector<std::uint32_t> seeds) {
    std::vector<bool> reached(edges.size());
    while (!seeds.empty()) {
        const std::uint32_t vertex = seeds.back();
        seeds.pop_back();
        if (!reached[vertex]) {
            reached[vertex] = true;
            seeds.insert(seeds.end(), edges[vertex].begin(), edges[vertex].end());
        }
    }
    return reached;
}

} // namespace rondo
