#include "signal/components.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>

namespace rondo {

std::vector<Component> components_of(const AdjacencyList& needs,
                                     const std::vector<std::uint32_t>& roots) {
    constexpr std::uint32_t placed = std::numeric_limits<std::uint32_t>::max();
    struct Visit {
        std::uint32_t vertex;
        std::uint32_t number;
        std::size_t finished_before;
        std::size_t next_need = 0;
    };
    std::vector<Component> components;
    std::vector<std::uint32_t> earliest(needs.size()); // the lowest number in reach; 0 if unseen
    std::vector<std::uint32_t> finished;
    std::vector<Visit> path;
    std::uint32_t count = 0;
    const auto visit = [&](std::uint32_t vertex) {
        earliest[vertex] = ++count;
        path.push_back({vertex, count, finished.size()});
    };
    for (const std::uint32_t root : roots) {
        if (earliest[root] == 0) {
            visit(root);
        }
        while (!path.empty()) {
            Visit& top = path.back();
            const std::vector<std::uint32_t>& needed = needs[top.vertex];
            if (top.next_need < needed.size()) {
                const std::uint32_t next = needed[top.next_need];
                if (earliest[next] == 0) {
                    visit(next);
                } else {
                    earliest[top.vertex] = std::min(earliest[top.vertex], earliest[next]);
                    ++top.next_need;
                }
                continue;
            }
            finished.push_back(top.vertex);
            if (earliest[top.vertex] == top.number) {
                Component& component = components.emplace_back();
                component.members.assign(finished.begin() +
                                             static_cast<std::ptrdiff_t>(top.finished_before),
                                         finished.end());
                component.is_loop =
                    component.members.size() > 1 || std::ranges::count(needed, top.vertex) > 0;
                finished.resize(top.finished_before);
                for (const std::uint32_t member : component.members) {
                    earliest[member] = placed;
                }
            }
            path.pop_back();
        }
    }
    return components;
}

std::vector<std::uint32_t> shortest_cycle(const AdjacencyList& needs, const Component& loop) {
    const std::uint32_t start = loop.members.back();
    std::unordered_map<std::uint32_t, std::uint32_t> needed_by;
    std::vector<std::uint32_t> queue{start};
    for (std::size_t n = 0; !needed_by.contains(start); ++n) {
        for (const std::uint32_t next : needs[queue[n]]) {
            if (needed_by.try_emplace(next, queue[n]).second) {
                queue.push_back(next);
            }
        }
    }
    std::vector<std::uint32_t> way{needed_by[start]};
    while (way.back() != start) {
        way.push_back(needed_by[way.back()]);
    }
    std::ranges::reverse(way);
    return way;
}

} // namespace rondo
