#include "ui/canvas/hit.hpp"

namespace rondo::ui {
namespace {

using Kind = Hit::Kind;

Hit pin_at(const patcher::Diagram& diagram, const Camera& camera, ImVec2 pixel, bool while_wiring) {
    const float reach = while_wiring ? 11 : 7;
    float nearest = std::max(camera.px(reach), 0.7F * reach * camera.scale);
    nearest *= nearest;
    Hit hit;
    const auto consider = [&](patcher::Point pin, Hit candidate) {
        if (const float distance = ImLengthSqr(camera.on_screen(pin) - pixel); distance < nearest) {
            nearest = distance;
            hit = candidate;
        }
    };
    for (std::size_t index = 0; index < diagram.blocks.size(); ++index) {
        const patcher::Block& block = diagram.blocks[index];
        if (block.has_output) {
            consider(output_pin(block), {Kind::output, index});
        }
        for (std::size_t port = 0; port < block.ports.size(); ++port) {
            if (block.ports[port].has_pin() &&
                (while_wiring || block.ports[port].kind != patcher::PortKind::spare)) {
                consider(input_pin(block, port), {Kind::input, index, port});
            }
        }
    }
    return hit;
}

Hit block_at(const patcher::Diagram& diagram, const Camera& camera, patcher::Point point) {
    for (std::size_t index = diagram.blocks.size(); index-- > 0;) {
        const patcher::Block& block = diagram.blocks[index];
        if (!box_of(block).holds(point)) {
            continue;
        }
        for (std::size_t word = 0; camera.shows_words() && word < block.words.size(); ++word) {
            if (block.words[word].literal &&
                handle_of(block, block.words[word]).grown(1).holds(point)) {
                return {Kind::number, index, word};
            }
        }
        return {camera.shows_words() && point.y < body_top(block) ? Kind::title : Kind::body,
                index};
    }
    return {};
}

Hit wire_at(const patcher::Diagram& diagram, const Camera& camera, patcher::Point point) {
    float nearest = 5 * camera.scale / camera.px(1);
    Hit hit;
    for (const patcher::Wire& wire : diagram.wires) {
        for (std::size_t next = 1; next < wire.route.size(); ++next) {
            const patcher::Point a = wire.route[next - 1] - point;
            const patcher::Point b = wire.route[next] - point;
            if (std::min(a.x, b.x) > nearest || std::max(a.x, b.x) < -nearest || a == b) {
                continue;
            }
            const float distance =
                ImSqrt(ImLengthSqr(ImLineClosestPoint({a.x, a.y}, {b.x, b.y}, {})));
            if (distance < nearest) {
                nearest = distance;
                hit = {Kind::wire, wire.to, wire.port};
            }
        }
    }
    return hit;
}

} // namespace

patcher::Box handle_of(const patcher::Block& block, const patcher::Word& word) {
    patcher::Box box = box_of(block, word);
    if (block.kind == patcher::BlockKind::knob) {
        box.most.x = box_of(block).most.x - patcher::side_margin;
    }
    return box;
}

Hit hit_at(const patcher::Diagram& diagram, const Camera& camera, ImVec2 pixel, bool while_wiring) {
    Hit hit = pin_at(diagram, camera, pixel, while_wiring);
    if (hit.kind == Kind::nothing) {
        hit = block_at(diagram, camera, camera.on_canvas(pixel));
    }
    if (hit.kind == Kind::nothing && !while_wiring) {
        hit = wire_at(diagram, camera, camera.on_canvas(pixel));
    }
    return hit;
}

} // namespace rondo::ui
