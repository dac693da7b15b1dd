#include "patcher/layout/geometry.hpp"

#include "patcher/document/text.hpp"

#include <algorithm>
#include <cmath>

namespace rondo::patcher {
namespace {

float header_height(const Block& block) {
    return block.title.empty() ? 0 : title_height;
}

/// Of the middle of a row. A symbol may need more height than the rows, which are then centred.
float row_middle(const Block& block, int row) {
    const float middle = (body_top(block) + block.position.y + block.size.y) / 2;
    return middle + (static_cast<float>(row) - static_cast<float>(block.rows - 1) / 2) * row_height;
}

} // namespace

Point size_of(const Block& block) {
    constexpr int widest_title = 26;
    constexpr float letter_width = 6.8F; // of the title's type, which is proportional
    int columns = block.kind == BlockKind::knob ? 7 : 0;
    if (block.kind == BlockKind::knob) {
        for (const std::string& word : block.literals[0].words) {
            columns = std::max(columns, characters_in(word));
        }
    }
    for (const Word& word : block.words) {
        columns = std::max(columns, word.column + characters_in(word.text));
    }
    const int letters =
        characters_in(block.title) + (block.subtitle.empty() ? 0 : characters_in(block.subtitle));
    const float title = static_cast<float>(std::min(letters, widest_title)) * letter_width +
                        (block.subtitle.empty() ? 0 : letter_width / 2);
    const float body =
        static_cast<float>(columns) * column_width + (block.has_symbol() ? symbol_width : 0);
    const float rows =
        block.rows == 0 ? 0 : static_cast<float>(block.rows) * row_height + 2 * row_margin;
    const float least_width = block.role == Role::result ? 44 : 20;
    return {std::ceil(std::max({title, body, least_width}) + 2 * side_margin),
            header_height(block) + std::max(rows, block.has_symbol() ? symbol_width + 2 : 2)};
}

Box box_of(const Block& block) {
    return {block.position, block.position + block.size};
}

Box box_of(const Block& block, const Word& word) {
    const Point corner{block.position.x + side_margin +
                           static_cast<float>(word.column) * column_width,
                       row_middle(block, word.row) - row_height / 2};
    return {corner, corner + Point{static_cast<float>(characters_in(word.text)) * column_width,
                                   row_height}};
}

Box box_of(const Diagram& diagram) {
    Box box = diagram.blocks.empty() ? Box{} : box_of(diagram.blocks.front());
    const auto include = [&](Point point) {
        box = {{std::min(box.least.x, point.x), std::min(box.least.y, point.y)},
               {std::max(box.most.x, point.x), std::max(box.most.y, point.y)}};
    };
    for (const Block& block : diagram.blocks) {
        include(block.position);
        include(block.position + block.size);
    }
    for (const Wire& wire : diagram.wires) {
        std::ranges::for_each(wire.route, include);
    }
    return box;
}

float body_top(const Block& block) {
    return block.position.y + header_height(block);
}

Point input_pin(const Block& block, std::size_t port) {
    if (block.ports[port].kind == PortKind::spare) {
        return {block.position.x, block.position.y + block.size.y + 2};
    }
    return {block.position.x,
            block.rows == 0 ? output_pin(block).y : row_middle(block, block.ports[port].row)};
}

Point output_pin(const Block& block) {
    const float top = block.rows == 0 ? block.position.y : body_top(block);
    return {block.position.x + block.size.x, (top + block.position.y + block.size.y) / 2};
}

} // namespace rondo::patcher
