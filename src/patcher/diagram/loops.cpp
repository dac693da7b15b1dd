#include "patcher/diagram/loops.hpp"

#include "signal/components.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace rondo::patcher {
namespace {

Timing timing_of(const Diagram& diagram, const Wire& wire) {
    return diagram.blocks[wire.to].ports[wire.port].timing;
}

/// The chosen wires that lie on a loop of chosen wires.
std::vector<Wire*> on_loops(Diagram& diagram, const std::function<bool(const Wire&)>& is_chosen) {
    AdjacencyList needs(diagram.blocks.size());
    for (const Wire& wire : diagram.wires) {
        if (is_chosen(wire)) {
            needs[wire.to].push_back(static_cast<std::uint32_t>(wire.from));
        }
    }
    std::vector<std::uint32_t> all(needs.size());
    std::iota(all.begin(), all.end(), 0);
    std::vector<std::uint32_t> leader = all;
    for (const Component& component : components_of(needs, all)) {
        for (const std::uint32_t member : component.members) {
            leader[member] = component.members.front();
        }
    }
    std::vector<Wire*> found;
    for (Wire& wire : diagram.wires) {
        if (is_chosen(wire) && leader[wire.from] == leader[wire.to]) {
            found.push_back(&wire);
        }
    }
    return found;
}

bool reaches(const std::vector<std::vector<std::size_t>>& feeds, std::size_t from, std::size_t to) {
    std::vector<bool> is_seen(feeds.size());
    for (std::vector<std::size_t> left{from}; !left.empty();) {
        const std::size_t block = left.back();
        left.pop_back();
        if (block == to) {
            return true;
        }
        if (!is_seen[block]) {
            is_seen[block] = true;
            left.insert(left.end(), feeds[block].begin(), feeds[block].end());
        }
    }
    return false;
}

} // namespace

void mark_feedback(Diagram& diagram, const std::vector<bool>& is_placed) {
    const std::vector<Wire*> wires = on_loops(diagram, [](const Wire&) { return true; });
    std::vector<std::vector<std::size_t>> feeds(diagram.blocks.size());
    // A delay that gives the result is on the way there, and not on the way back.
    std::vector<bool> gives_result(diagram.blocks.size());
    for (const Wire& wire : diagram.wires) {
        if (diagram.blocks[wire.to].role == Role::result) {
            gives_result[wire.from] = true;
        }
    }
    const auto rank_of = [&](const Wire& wire) {
        const bool runs_left =
            is_placed[wire.from] && is_placed[wire.to] &&
            diagram.blocks[wire.to].position.x <= diagram.blocks[wire.from].position.x;
        const bool is_on_the_way = gives_result[wire.to] && !gives_result[wire.from];
        return (runs_left ? 4 : 0) +
               (is_on_the_way ? 0 : 1 + static_cast<int>(timing_of(diagram, wire)));
    };
    // Wires are kept, likeliest first, unless they would close a loop.
    for (int rank = 0; rank < 8; ++rank) {
        for (Wire* wire : wires) {
            if (rank_of(*wire) != rank) {
                continue;
            }
            wire->is_feedback = reaches(feeds, wire->to, wire->from);
            if (!wire->is_feedback) {
                feeds[wire->from].push_back(wire->to);
            }
        }
    }
}

void mark_missing_delays(Diagram& diagram, const std::vector<bool>& is_blamed) {
    const auto is_certain = [&](const Wire& wire) {
        return timing_of(diagram, wire) == Timing::now;
    };
    const auto is_reported = [&](const Wire& wire) {
        return is_blamed[wire.from] && is_blamed[wire.to];
    };
    const auto is_likely = [&](const Wire& wire) {
        return is_reported(wire) && timing_of(diagram, wire) != Timing::late;
    };
    std::vector<Wire*> wires = on_loops(diagram, is_certain);
    std::vector<Wire*> reported = on_loops(diagram, is_likely);
    if (reported.empty()) {
        reported = on_loops(diagram, is_reported); // a line that may shrink to nothing
    }
    wires.insert(wires.end(), reported.begin(), reported.end());
    for (Wire* wire : wires) {
        wire->lacks_delay = true;
    }
}

void mark_unheard(Diagram& diagram, bool is_scope_heard) {
    std::vector<std::vector<std::size_t>> sources(diagram.blocks.size());
    for (const Wire& wire : diagram.wires) {
        sources[wire.to].push_back(wire.from);
    }
    std::vector<std::size_t> heard;
    for (std::size_t index = 0; index < diagram.blocks.size(); ++index) {
        diagram.blocks[index].is_unheard = true;
        if (is_scope_heard && diagram.blocks[index].role != Role::none) {
            heard.push_back(index);
        }
    }
    while (!heard.empty()) {
        const std::size_t index = heard.back();
        heard.pop_back();
        if (std::exchange(diagram.blocks[index].is_unheard, false)) {
            heard.insert(heard.end(), sources[index].begin(), sources[index].end());
        }
    }
}

} // namespace rondo::patcher
