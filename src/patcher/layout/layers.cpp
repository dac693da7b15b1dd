#include "patcher/layout/layers.hpp"

#include "patcher/layout/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace rondo::patcher {
namespace {

constexpr std::size_t most_lanes = 4000; // beyond these, long wires find their own way

/// The far end of a wire, and the heights of both pins within their nodes.
struct Link {
    std::size_t other;
    float own_pin;
    float other_pin;
};

/// A block, or the room that a long wire needs in a column that it crosses.
struct Node {
    std::size_t column = 0;
    Point size{};
    float y = 0;
    std::vector<Link> inputs{};
    std::vector<Link> outputs{};
};

class Layers {
public:
    Layers(const Diagram& diagram, const Columns& column) {
        for (std::size_t block = 0; block < column.size(); ++block) {
            add({column[block], diagram.blocks[block].size});
        }
        is_turned_after_.resize(columns_.size());
        std::map<std::pair<std::size_t, std::size_t>, std::size_t> lanes; // by source and column
        for (const Wire& wire : diagram.wires) {
            if (wire.is_feedback) {
                is_turned_after_[column[wire.from]] = true;
                is_turned_after_[std::max<std::size_t>(column[wire.to], 1) - 1] = true;
            }
            if (wire.is_feedback || lanes.size() > most_lanes) {
                continue;
            }
            const Block& source = diagram.blocks[wire.from];
            const Block& target = diagram.blocks[wire.to];
            std::size_t from = wire.from;
            float pin = output_pin(source).y - source.position.y;
            for (std::size_t at = column[wire.from] + 1; at < column[wire.to]; ++at) {
                const auto [lane, is_new] = lanes.try_emplace({wire.from, at}, nodes_.size());
                if (is_new) {
                    add({at});
                    link(from, pin, lane->second, 0);
                }
                from = lane->second;
                pin = 0;
            }
            link(from, pin, wire.to, input_pin(target, wire.port).y - target.position.y);
        }
    }

    /// Sweeps to and fro, sorting each column by where its wires lead, and keeps the best order.
    /// Gives its crossings.
    std::size_t untangle() {
        std::ranges::for_each(columns_, [&](const Column& column) { stack(column); });
        std::vector<Column> best = columns_;
        std::size_t fewest = crossings();
        for (int sweep = 0; sweep < 12 && fewest > 0; ++sweep) {
            const bool goes_right = sweep % 2 == 1;
            for (std::size_t step = 0; step < columns_.size(); ++step) {
                sort(columns_[goes_right ? step : columns_.size() - 1 - step], goes_right);
            }
            if (const std::size_t count = crossings(); count < fewest) {
                fewest = count;
                best = columns_;
            }
        }
        columns_ = best;
        std::ranges::for_each(columns_, [&](const Column& column) { stack(column); });
        return fewest;
    }

    /// Straightens the wires, within the height of the tallest column.
    void straighten() {
        float reach = 60;
        for (const Node& node : nodes_) {
            reach = std::max(reach, node.y + node.size.y + block_gap);
        }
        for (int sweep = 0; sweep < 16; ++sweep) {
            for (std::size_t step = 0; step < columns_.size(); ++step) {
                settle(columns_[sweep % 2 == 0 ? step : columns_.size() - 1 - step], reach);
            }
        }
    }

    void place(std::vector<Block>& blocks) const {
        float top = 0;
        for (const Node& node : nodes_) {
            top = std::min(top, node.y);
        }
        float x = 0;
        for (const Column& column : columns_) {
            float width = 0;
            std::size_t wires = 0;
            for (const std::size_t node : column) {
                width = std::max(width, nodes_[node].size.x);
                wires += nodes_[node].outputs.size();
            }
            for (const std::size_t node : column) {
                if (node < blocks.size()) {
                    const float slack = width - nodes_[node].size.x;
                    const float share = nodes_[node].inputs.empty() ? 1 : 0.5F;
                    blocks[node].position = {std::round(x + share * slack),
                                             std::round(nodes_[node].y - top)};
                }
            }
            x += is_turned_after_[static_cast<std::size_t>(&column - columns_.data())] ? 10.0F : 0;
            x += width + column_gap + static_cast<float>(std::min<std::size_t>(wires, 10));
        }
    }

private:
    using Column = std::vector<std::size_t>;

    void add(Node node) {
        columns_.resize(std::max(columns_.size(), node.column + 1));
        columns_[node.column].push_back(nodes_.size());
        nodes_.push_back(std::move(node));
    }

    void link(std::size_t from, float from_pin, std::size_t to, float to_pin) {
        nodes_[from].outputs.push_back({to, from_pin, to_pin});
        nodes_[to].inputs.push_back({from, to_pin, from_pin});
    }

    /// From the column's top, for each node, when they are as close as they may be; then its
    /// height.
    [[nodiscard]] std::vector<float> offsets_in(const Column& column) const {
        std::vector<float> offsets{0};
        for (std::size_t place = 0; place < column.size(); ++place) {
            const float height = nodes_[column[place]].size.y;
            const bool is_last = place + 1 == column.size();
            const int blocks =
                (height > 0 ? 1 : 0) + (!is_last && nodes_[column[place + 1]].size.y > 0 ? 1 : 0);
            const float gap = blocks == 2 ? block_gap : blocks == 1 ? block_gap * 0.6F : lane_gap;
            offsets.push_back(offsets.back() + height + (is_last ? 0 : gap));
        }
        return offsets;
    }

    void stack(const Column& column) {
        const std::vector<float> offsets = offsets_in(column);
        for (std::size_t place = 0; place < column.size(); ++place) {
            nodes_[column[place]].y = offsets[place] - offsets.back() / 2;
        }
    }

    /// The top at which its wires to the chosen sides would be level, on average.
    [[nodiscard]] float wish_of(const Node& node, bool by_inputs, bool by_outputs) const {
        float sum = 0;
        float count = 0;
        for (const auto* links :
             {by_inputs ? &node.inputs : nullptr, by_outputs ? &node.outputs : nullptr}) {
            for (std::size_t index = 0; links != nullptr && index < links->size(); ++index) {
                const Link& link = (*links)[index];
                sum += nodes_[link.other].y + link.other_pin - link.own_pin;
                ++count;
            }
        }
        return count == 0 ? node.y : sum / count;
    }

    void sort(Column& column, bool by_inputs) {
        std::vector<std::pair<float, std::size_t>> middles;
        for (const std::size_t index : column) {
            const Node& node = nodes_[index];
            const bool looks_back = node.outputs.empty() || (by_inputs && !node.inputs.empty());
            middles.emplace_back(wish_of(node, looks_back, !looks_back) + node.size.y / 2, index);
        }
        std::sort(middles.begin(), middles.end());
        std::ranges::transform(middles, column.begin(), &std::pair<float, std::size_t>::second);
        stack(column);
    }

    [[nodiscard]] std::size_t crossings() const {
        std::size_t count = 0;
        for (const Column& column : columns_) {
            std::vector<Point> wires; // the heights of their two ends
            for (const std::size_t node : column) {
                for (const Link& link : nodes_[node].outputs) {
                    wires.push_back(
                        {nodes_[node].y + link.own_pin, nodes_[link.other].y + link.other_pin});
                }
            }
            wires.resize(std::min<std::size_t>(wires.size(), 200)); // a sample will do
            for (const Point a : wires) {
                count += static_cast<std::size_t>(
                    std::ranges::count_if(wires, [&](Point b) { return a.x < b.x && a.y > b.y; }));
            }
        }
        return count;
    }

    /// Least squares under the column's order: neighbours that would overlap move as one run.
    void settle(const Column& column, float reach) {
        struct Run {
            float sum;
            std::size_t count;

            [[nodiscard]] float mean() const { return sum / static_cast<float>(count); }
        };
        const std::vector<float> offsets = offsets_in(column);
        std::vector<Run> runs;
        for (std::size_t place = 0; place < column.size(); ++place) {
            Run run{wish_of(nodes_[column[place]], true, true) - offsets[place], 1};
            for (; !runs.empty() && runs.back().mean() > run.mean(); runs.pop_back()) {
                run = {run.sum + runs.back().sum, run.count + runs.back().count};
            }
            runs.push_back(run);
        }
        std::size_t place = 0;
        for (const Run& run : runs) {
            const float top = std::max(-reach, std::min(run.mean(), reach - offsets.back()));
            for (const std::size_t end = place + run.count; place < end; ++place) {
                nodes_[column[place]].y = top + offsets[place];
            }
        }
    }

    std::vector<Node> nodes_; // the blocks come first
    std::vector<Column> columns_;
    std::vector<bool> is_turned_after_; // for each column: a feedback wire needs room to turn there
};

} // namespace

std::size_t place_in_columns(Diagram& diagram, const Columns& columns) {
    Layers layers(diagram, columns);
    const std::size_t crossings = layers.untangle();
    layers.straighten();
    layers.place(diagram.blocks);
    return crossings;
}

} // namespace rondo::patcher
