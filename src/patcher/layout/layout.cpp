#include "patcher/layout/layout.hpp"

#include "patcher/diagram/loops.hpp"
#include "patcher/layout/geometry.hpp"
#include "patcher/layout/layers.hpp"
#include "patcher/layout/routing.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace rondo::patcher {
namespace {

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

/// Puts each block that has no place yet in a free one, beside those that it is wired to.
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

} // namespace

void lay_out(Diagram& diagram) {
    constexpr std::size_t most_blocks_to_compare = 48;
    const bool compares = diagram.blocks.size() <= most_blocks_to_compare;
    std::vector<Columns> ways{fewest_columns(diagram)};
    if (compares) {
        for (const float height : {400.0F, 300.0F, 220.0F}) {
            ways.push_back(columns_within(diagram, height));
        }
    }
    float best = -1;
    const auto consider = [&](const Diagram& trial, float tangle) {
        if (const float merit = legibility(trial) / (1 + tangle); merit > best) {
            best = merit;
            for (std::size_t index = 0; index < trial.blocks.size(); ++index) {
                diagram.blocks[index].position = trial.blocks[index].position;
            }
        }
    };
    Diagram trial = diagram;
    for (std::size_t way = 0; way < ways.size() && !diagram.blocks.empty(); ++way) {
        const auto crossings = static_cast<float>(place_in_columns(trial, ways[way]));
        const float tangle = 0.008F * crossings + (way > 0 ? 0.02F : 0);
        consider(trial, tangle);
        const bool is_too_long = compares && legibility(trial) < 0.5F;
        for (std::size_t cut = 2; is_too_long && cut < std::ranges::max(ways[way]); ++cut) {
            Diagram wrapped = trial;
            if (const std::optional<std::size_t> returns = wrap(wrapped, ways[way], cut)) {
                consider(wrapped, tangle + 0.15F + 0.04F * static_cast<float>(*returns));
            }
        }
    }
}

void arrange(Diagram& diagram, const Positions& positions, const Path& scope) {
    std::vector<bool> is_placed;
    for (Block& block : diagram.blocks) {
        const std::optional<Point> position = positions.find(scope, block.id);
        is_placed.push_back(position.has_value());
        block.position = position.value_or(Point{});
        block.size = size_of(block);
    }
    mark_feedback(diagram, is_placed);
    if (std::find(is_placed.begin(), is_placed.end(), true) == is_placed.end()) {
        lay_out(diagram);
    } else {
        place_the_rest(diagram, is_placed);
    }
    route_wires(diagram);
}

} // namespace rondo::patcher
