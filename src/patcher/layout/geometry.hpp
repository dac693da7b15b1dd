// The measures of blocks, in canvas units.
#pragma once

#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

constexpr float column_width = 6.4F;
constexpr float row_height = 15;
constexpr float title_height = 20;
constexpr float side_margin = 8;
constexpr float row_margin = 3; // above the first row and below the last
constexpr float symbol_width = 26;

struct Box {
    Point least;
    Point most;

    [[nodiscard]] Box grown(float by) const {
        return {least - Point{by, by}, most + Point{by, by}};
    }
    [[nodiscard]] bool holds(Point point) const { return meets({point, point}); }
    [[nodiscard]] bool meets(const Box& other) const {
        return least.x < other.most.x && other.least.x < most.x && least.y < other.most.y &&
               other.least.y < most.y;
    }
};

/// The size that its title and words need.
Point size_of(const Block& block);

Box box_of(const Block& block);
Box box_of(const Block& block, const Word& word);
/// Round the blocks and wires.
Box box_of(const Diagram& diagram);

/// Where the title ends and the rows begin.
float body_top(const Block& block);
Point input_pin(const Block& block, std::size_t port);
Point output_pin(const Block& block);

} // namespace rondo::patcher
