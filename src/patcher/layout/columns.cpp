#include "patcher/layout/columns.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

/// The diagram without its feedback.
struct Flow {
    explicit Flow(const Diagram& diagram) : feeds(diagram.blocks.size()), inputs(feeds.size()) {
        for (const Wire& wire : diagram.wires) {
            if (!wire.is_feedback) {
                feeds[wire.from].push_back(wire.to);
                ++inputs[wire.to];
            }
        }
        for (std::size_t block = 0; block < feeds.size(); ++block) {
            if (inputs[block] == 0) {
                order.push_back(block);
            }
        }
        std::vector<std::size_t> waiting = inputs;
        for (std::size_t next = 0; next < order.size(); ++next) {
            for (const std::size_t fed : feeds[order[next]]) {
                if (--waiting[fed] == 0) {
                    order.push_back(fed);
                }
            }
        }
    }

    std::vector<std::vector<std::size_t>> feeds;
    std::vector<std::size_t> inputs;
    std::vector<std::size_t> order; // each block after those that feed it
};

} // namespace

Columns fewest_columns(const Diagram& diagram) {
    const Flow flow(diagram);
    Columns column(flow.order.size());
    std::vector<std::size_t> tied = flow.inputs; // less those from sources that feed nothing else
    for (const std::size_t block : flow.order) {
        for (const std::size_t fed : flow.feeds[block]) {
            column[fed] = std::max(column[fed], column[block] + 1);
            tied[fed] -= flow.feeds[block].size() == 1 && flow.inputs[block] == 0 ? 1U : 0U;
        }
    }
    // A block moves up to its first reader unless that would lengthen more wires than it shortens.
    for (std::size_t next = flow.order.size(); next-- > 0;) {
        const std::size_t block = flow.order[next];
        if (flow.feeds[block].empty() && diagram.blocks[block].role == Role::result) {
            column[block] = std::ranges::max(column);
        }
        if (!flow.feeds[block].empty() && tied[block] <= 1) {
            column[block] = column.size();
            for (const std::size_t fed : flow.feeds[block]) {
                column[block] = std::min(column[block], column[fed] - 1);
            }
        }
    }
    return column;
}

Columns columns_within(const Diagram& diagram, float height) {
    const Flow flow(diagram);
    Columns column(flow.order.size()); // from the right, at first
    std::vector<float> filled;
    for (std::size_t next = flow.order.size(); next-- > 0;) {
        const std::size_t block = flow.order[next];
        const float own = diagram.blocks[block].size.y;
        for (const std::size_t fed : flow.feeds[block]) {
            column[block] = std::max(column[block], column[fed] + 1);
        }
        // A knob belongs beside what it turns, even in a column that is rather full.
        const float limit = flow.inputs[block] == 0 ? 1.25F * height : height;
        while (column[block] < filled.size() && filled[column[block]] + own > limit) {
            ++column[block];
        }
        filled.resize(std::max(filled.size(), column[block] + 1));
        filled[column[block]] += own;
    }
    for (std::size_t& one : column) {
        one = filled.size() - 1 - one;
    }
    return column;
}

} // namespace rondo::patcher
