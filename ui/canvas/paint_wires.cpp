#include "ui/canvas/paint.hpp"

#include "patcher/layout/routing.hpp"

namespace rondo::ui {
namespace {

using Line = std::vector<ImVec2>;

/// False if none of it is in view.
bool project(const Camera& camera, const std::vector<patcher::Point>& route, Line& line) {
    ImRect bounds{camera.on_screen(route.front()), camera.on_screen(route.front())};
    line.clear();
    for (const patcher::Point point : route) {
        bounds.Add(line.emplace_back(camera.on_screen(point)));
    }
    bounds.Expand(2);
    return bounds.Overlaps(camera.area);
}

void stroke_line(const Line& line, ImU32 ink, float thickness) {
    ImGui::GetWindowDrawList()->AddPolyline(line.data(), static_cast<int>(line.size()), ink, 0,
                                            thickness);
}

void stroke_dashes(const Camera& camera, const Line& line, ImU32 ink, float thickness) {
    constexpr int most_dashes = 2000;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const float period = 5.5F * thickness;
    float phase = 0;
    for (std::size_t next = 1; next < line.size(); ++next) {
        const ImVec2 way = line[next] - line[next - 1];
        const float length = ImSqrt(ImLengthSqr(way));
        for (int dash = 0; dash < most_dashes && static_cast<float>(dash) * period - phase < length;
             ++dash) {
            const float begin = static_cast<float>(dash) * period - phase;
            const ImVec2 from = line[next - 1] + way * (std::max(begin, 0.0F) / length);
            if (const float end = std::min(begin + 0.62F * period, length);
                end > 0 && camera.area.Contains(from)) {
                list.PathLineTo(from);
                list.PathLineTo(line[next - 1] + way * (end / length));
                list.PathStroke(ink, 0, thickness);
            }
        }
        phase = ImFmod(phase + length, period);
    }
}

/// On its longest leftward run, since that is against the flow.
void paint_arrow(const Line& line, ImU32 ink, float size) {
    std::size_t longest = 1;
    for (std::size_t next = 2; next < line.size(); ++next) {
        if (line[next - 1].x - line[next].x > line[longest - 1].x - line[longest].x) {
            longest = next;
        }
    }
    if (line.size() > 1 && line[longest - 1].x - line[longest].x > 2 * size) {
        const ImVec2 at = (line[longest - 1] + line[longest]) / 2;
        ImGui::GetWindowDrawList()->AddTriangleFilled(at - ImVec2{size, 0},
                                                      at + ImVec2{size, -0.8F * size},
                                                      at + ImVec2{size, 0.8F * size}, ink);
    }
}

float wire_thickness(const Camera& camera) {
    return std::max(camera.px(1.6F), 1.15F * camera.scale);
}

bool ends_at(const patcher::Wire& wire, const Hit& hit) {
    return (hit.kind == Hit::Kind::wire || hit.kind == Hit::Kind::input) && wire.to == hit.block &&
           wire.port == hit.index;
}

} // namespace

ImU32 colour_of_output(const patcher::Block& block) {
    switch (block.kind) {
    case patcher::BlockKind::knob:
        return colour::accent;
    case patcher::BlockKind::source:
    case patcher::BlockKind::inlet:
        return colour::green;
    case patcher::BlockKind::function:
        return colour::muted;
    default:
        return colour::signal;
    }
}

void paint_grid(const CanvasState& state) {
    const Camera& camera = state.camera;
    float step = camera.px(20);
    while (step < 22 * camera.scale) {
        step *= 2;
    }
    const ImVec2 origin = camera.on_screen(patcher::Point{}) - camera.area.Min;
    const ImVec2 first = camera.area.Min + ImVec2{ImFmod(origin.x, step), ImFmod(origin.y, step)};
    const ImVec2 count = camera.area.GetSize() / step + ImVec2{1, 1};
    const ImVec2 dot = state.theme->px(1.5F, 1.5F);
    for (int row = 0; row <= static_cast<int>(count.y); ++row) {
        for (int column = 0; column <= static_cast<int>(count.x); ++column) {
            const ImVec2 at =
                ImFloor(first + ImVec2{static_cast<float>(column), static_cast<float>(row)} * step);
            ImGui::GetWindowDrawList()->AddRectFilled(at, at + dot, colour::grid);
        }
    }
}

void paint_wires(const CanvasState& state, const patcher::Diagram& diagram) {
    const Gesture& gesture = state.gesture;
    const patcher::Wire* chosen = state.chosen_wire();
    std::vector<bool> is_lit(diagram.blocks.size());
    for (std::size_t index = 0; index < is_lit.size(); ++index) {
        is_lit[index] = state.is_selected(diagram.blocks[index].id) ||
                        (state.hover.is_on_block() && state.hover.block == index &&
                         state.hover.kind != Hit::Kind::input);
    }
    Line line;
    for (const bool lit : {false, true}) {
        for (const patcher::Wire& wire : diagram.wires) {
            const bool is_chosen =
                chosen != nullptr && chosen->to == wire.to && chosen->port == wire.port;
            const bool is_in_hand = gesture.kind == Gesture::Kind::wire && gesture.has_moved &&
                                    ends_at(wire, gesture.start);
            const bool stands_out = is_chosen || wire.lacks_delay || ends_at(wire, state.hover) ||
                                    is_lit[wire.from] || is_lit[wire.to];
            if (stands_out != lit || is_in_hand || !project(state.camera, wire.route, line)) {
                continue;
            }
            const ImU32 hue = wire.lacks_delay                     ? colour::error
                              : diagram.blocks[wire.to].is_unheard ? colour::faint
                              : wire.is_feedback                   ? colour::violet
                                                 : colour_of_output(diagram.blocks[wire.from]);
            const float strength = lit                     ? 1
                                   : wire.is_feedback      ? 0.9F
                                   : hue == colour::signal ? 0.66F
                                                           : 0.48F;
            // Opaque, so that wires that share a way are no brighter than one.
            const ImU32 ink = ImAlphaBlendColors(colour::well, faded(hue, strength));
            const float thickness = wire_thickness(state.camera) * (lit ? 1.3F : 1);
            if (is_chosen) {
                stroke_line(line, faded(colour::text, 0.28F), 3.6F * thickness);
            }
            if (wire.is_feedback) {
                stroke_dashes(state.camera, line, ink, thickness);
            } else {
                stroke_line(line, ink, thickness);
            }
            if (line.back().x < line.front().x) {
                paint_arrow(line, ink, 2.8F * thickness);
            }
        }
    }
}

void paint_gesture(const CanvasState& state) {
    const Gesture& gesture = state.gesture;
    const Camera& camera = state.camera;
    ImDrawList& list = *ImGui::GetWindowDrawList();
    if (!gesture.has_moved || !ImGui::IsMousePosValid()) {
        return;
    }
    const ImVec2 mouse = ImGui::GetMousePos();
    if (gesture.kind == Gesture::Kind::select) {
        const ImVec2 corner = camera.on_screen(gesture.from);
        list.AddRectFilled(ImMin(corner, mouse), ImMax(corner, mouse),
                           faded(colour::accent, 0.08F));
        list.AddRect(ImMin(corner, mouse), ImMax(corner, mouse), faded(colour::accent, 0.6F));
    } else if (gesture.kind == Gesture::Kind::wire) {
        const auto pin = [&](const Hit& hit) {
            const patcher::Block& block = state.diagram->blocks[hit.block];
            return hit.kind == Hit::Kind::input ? input_pin(block, hit.index) : output_pin(block);
        };
        const patcher::Point loose =
            gesture.target ? pin(*gesture.target) : camera.on_canvas(mouse);
        Line line;
        project(camera,
                gesture.source
                    ? patcher::free_route(pin({Hit::Kind::output, *gesture.source}), loose)
                    : patcher::free_route(loose, pin(gesture.start)),
                line);
        stroke_line(line, colour::text, 1.3F * wire_thickness(camera));
        list.AddCircleFilled(camera.on_screen(loose), 2.4F * wire_thickness(camera), colour::text);
        if (gesture.target) {
            list.AddCircle(camera.on_screen(loose), 5 * wire_thickness(camera), colour::accent, 0,
                           wire_thickness(camera));
        }
    }
}

} // namespace rondo::ui
