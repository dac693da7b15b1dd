#include "patch/layout.hpp"

#include "patch/columns.hpp"
#include "patch/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace rondo::patch {
namespace {

constexpr float column_gap = 24;
constexpr float block_gap = 24;
constexpr float lane_gap = 8;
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

/// The zoom at which it fits a small canvas, up to that at which it reads well.
float legibility(const Diagram& diagram) {
    const Box box = box_of(diagram);
    return std::min({640 / (box.most.x - box.least.x), 340 / (box.most.y - box.least.y), 0.8F});
}

/// Moves the columns from `cut` on under the others, as a line of text wraps. Gives the number of
/// blocks whose wires then run back; nothing if that would break a loop.
std::optional<std::size_t> wrap(Diagram& diagram, const Columns& column, std::size_t cut) {
    std::set<std::size_t> sources;
    for (const Wire& wire : diagram.wires) {
        if ((column[wire.from] < cut) != (column[wire.to] < cut)) {
            if (wire.is_feedback) {
                return std::nullopt;
            }
            sources.insert(wire.from);
        }
    }
    float bottom = 0;
    Point corner = box_of(diagram).most;
    for (std::size_t index = 0; index < column.size(); ++index) {
        const Box box = box_of(diagram.blocks[index]);
        if (column[index] < cut) {
            bottom = std::max(bottom, box.most.y);
        } else {
            corner = {std::min(corner.x, box.least.x), std::min(corner.y, box.least.y)};
        }
    }
    const Point start{2 * column_gap,
                      bottom + 3 * block_gap + lane_gap * static_cast<float>(sources.size())};
    for (std::size_t index = 0; index < column.size(); ++index) {
        Point& position = diagram.blocks[index].position;
        position = column[index] < cut ? position : position - corner + start;
    }
    return sources.size();
}

} // namespace

void lay_out(Diagram& diagram) {
    constexpr std::size_t most_blocks_to_compare = 48;
    const bool compares = diagram.blocks.size() <= most_blocks_to_compare;
    std::vector<Columns> ways{fewest_columns(diagram)};
    for (const float height : {400.0F, 300.0F, 220.0F}) {
        if (compares) {
            ways.push_back(columns_within(diagram, height));
        }
    }
    Diagram trial = diagram;
    float best = -1;
    const auto consider = [&](float tangle) {
        if (const float merit = legibility(trial) / (1 + tangle); merit > best) {
            best = merit;
            for (std::size_t index = 0; index < trial.blocks.size(); ++index) {
                diagram.blocks[index].position = trial.blocks[index].position;
            }
        }
    };
    for (std::size_t way = 0; way < ways.size() && !diagram.blocks.empty(); ++way) {
        Layers layers(trial, ways[way]);
        const float tangle = 0.008F * static_cast<float>(layers.untangle()) + (way > 0 ? 0.02F : 0);
        layers.straighten();
        layers.place(trial.blocks);
        consider(tangle);
        const bool is_too_long = compares && legibility(trial) < 0.5F;
        for (std::size_t cut = 2; is_too_long && cut < std::ranges::max(ways[way]); ++cut) {
            if (const std::optional<std::size_t> returns = wrap(trial, ways[way], cut)) {
                consider(tangle + 0.15F + 0.04F * static_cast<float>(*returns));
                layers.place(trial.blocks);
            }
        }
    }
}

void place_the_rest(Diagram& diagram, std::vector<bool> is_placed) {
    std::vector<Block>& blocks = diagram.blocks;
    std::vector<Box> taken;
    for (std::size_t index = 0; index < blocks.size(); ++index) {
        if (is_placed[index]) {
            taken.push_back(box_of(blocks[index]));
        }
    }
    for (std::size_t index = 0; index < blocks.size(); ++index) {
        if (is_placed[index]) {
            continue;
        }
        Block& block = blocks[index];
        Point sum;
        float count = 0;
        for (const Wire& wire : diagram.wires) {
            if (wire.from == index && is_placed[wire.to]) {
                sum = sum + input_pin(blocks[wire.to], wire.port) -
                      Point{block.size.x + 2 * column_gap, 0};
                ++count;
            } else if (wire.to == index && is_placed[wire.from]) {
                sum = sum + output_pin(blocks[wire.from]) + Point{2 * column_gap, 0};
                ++count;
            }
        }
        const Point wish =
            count > 0 ? sum * (1 / count) - Point{0, block.size.y / 2} : taken.back().least;
        block.position = {std::round(wish.x), std::round(wish.y)};
        for (bool has_moved = true; has_moved;) {
            has_moved = false;
            for (const Box& box : taken) {
                if (box.grown(block_gap - 1).meets(box_of(block))) {
                    block.position.y = box.most.y + block_gap;
                    has_moved = true;
                }
            }
        }
        taken.push_back(box_of(block));
        is_placed[index] = true;
    }
}

} // namespace rondo::patch
