#include "ui/canvas/gestures.hpp"

#include "patcher/document/dragging.hpp"
#include "studio/selection.hpp"
#include "ui/canvas/actions.hpp"

#include <utility>

namespace rondo::ui {
namespace {

using Over = Hit::Kind;
using Doing = Gesture::Kind;

constexpr float drag_threshold = 3;
constexpr double pixels_for_whole_range = 260;

std::size_t literal_under(const CanvasState& state, const Hit& hit) {
    return *state.diagram->blocks[hit.block].words[hit.index].literal;
}

void select_under_mouse(CanvasState& state, bool adds) {
    const Hit hit = state.hover;
    if (hit.kind == Over::wire) {
        state.select({});
        state.wire = state.port_of(hit);
    } else if (hit.kind == Over::nothing) {
        state.select(adds ? state.selection : patcher::Ids{});
    } else if (const std::string& id = state.diagram->blocks[hit.block].id;
               !state.is_selected(id)) {
        state.select(adds ? state.selection : patcher::Ids{});
        state.selection.push_back(id);
    } else if (adds) {
        std::erase(state.selection, id);
    }
}

void double_click(CanvasState& state) {
    const Hit hit = state.hover;
    if (hit.kind == Over::nothing) {
        state.addition = Addition{state.point_of_work()};
    } else if (hit.kind == Over::number) {
        type_number(state, state.diagram->blocks[hit.block], hit.index);
    } else if (hit.kind == Over::title && can_rename(state.diagram->blocks[hit.block])) {
        type_name(state, state.diagram->blocks[hit.block]);
    } else if (hit.kind == Over::body || hit.kind == Over::title) {
        const patcher::Block& block = state.diagram->blocks[hit.block];
        if (block.kind == patcher::BlockKind::call && !block.inside.empty()) {
            state.open(std::string(block.inside));
        } else {
            type_formula(state, block);
        }
    }
}

void pick_up_wire(CanvasState& state) {
    Gesture& gesture = state.gesture;
    gesture.kind = Doing::wire;
    if (gesture.start.kind == Over::output) {
        gesture.source = gesture.start.block;
        return;
    }
    for (const patcher::Wire& wire : state.diagram->wires) {
        if (wire.to == gesture.start.block && wire.port == gesture.start.index) {
            gesture.source = wire.from;
        }
    }
}

void press(CanvasState& state, ImGuiMouseButton button) {
    const ImGuiIO& io = ImGui::GetIO();
    const Hit hit = state.hover;
    if (button == ImGuiMouseButton_Left && ImGui::IsMouseDoubleClicked(button) &&
        hit.kind != Over::input && hit.kind != Over::output) {
        double_click(state);
        return;
    }
    Gesture& gesture = state.gesture = {Doing::pan, button, hit, state.point_of_work()};
    gesture.revision = state.document->revision();
    if (button != ImGuiMouseButton_Left || io.KeyAlt) {
        return;
    }
    if (hit.kind == Over::input || hit.kind == Over::output) {
        pick_up_wire(state);
    } else if (hit.kind == Over::number) {
        const patcher::Literal& literal =
            state.diagram->blocks[hit.block].literals[literal_under(state, hit)];
        gesture.kind = Doing::number;
        gesture.value = literal.value;
        gesture.share = share_of(literal, literal.value);
    } else {
        select_under_mouse(state, io.KeyShift || io.KeyCtrl);
        gesture.kind = hit.is_on_block() ? Doing::move : Doing::select;
        gesture.kept = state.selection;
    }
}

void drag_number(CanvasState& state, bool has_just_begun) {
    Gesture& gesture = state.gesture;
    const ImGuiIO& io = ImGui::GetIO();
    const patcher::Block& block = state.diagram->blocks[gesture.start.block];
    const std::size_t literal = literal_under(state, gesture.start);
    if (has_just_begun) {
        gesture.text_with_knob =
            state.document->text_with_knob(state.path, block.id, literal, dragged_knob);
    }
    if (const double pixels = (io.MouseDelta.x - io.MouseDelta.y) / state.camera.scale;
        pixels != 0) {
        const double step = pixels / pixels_for_whole_range / (io.KeyShift ? 20 : 1);
        gesture.share = std::clamp(gesture.share + step, 0.0, 1.0);
        gesture.value = value_at(block.literals[literal], gesture.share, io.KeyShift ? 4 : 3);
    }
}

/// The pin that the wire in hand would join if it were dropped now.
std::optional<Hit> target_of(const CanvasState& state) {
    const Hit hit = state.hover;
    const std::optional<std::size_t> source = state.gesture.source;
    if (!hit.is_on_block()) {
        return std::nullopt;
    }
    const patcher::Block& block = state.diagram->blocks[hit.block];
    if (!source) {
        const bool is_meant = hit.kind == Over::output || hit.block != state.gesture.start.block;
        return is_meant && block.has_output ? std::optional(Hit{Over::output, hit.block})
                                            : std::nullopt;
    }
    if (hit.kind == Over::input) {
        return hit;
    }
    const std::optional<std::size_t> port = likeliest_port(block, state.diagram->blocks[*source]);
    return port && hit.block != *source ? std::optional(Hit{Over::input, hit.block, *port})
                                        : std::nullopt;
}

void drag(CanvasState& state) {
    Gesture& gesture = state.gesture;
    const bool had_moved = gesture.has_moved;
    const ImVec2 mouse = ImGui::GetMousePos();
    gesture.has_moved |=
        ImGui::IsMouseDragging(gesture.button, drag_threshold * state.camera.scale);
    if (!gesture.has_moved || !ImGui::IsMousePosValid()) {
        return;
    }
    if (gesture.kind == Doing::pan) {
        state.camera.pan(mouse - state.camera.on_screen(gesture.from));
    } else if (gesture.kind == Doing::number) {
        drag_number(state, !had_moved);
    } else if (gesture.kind == Doing::wire) {
        state.hover = hit_at(*state.diagram, state.camera, mouse, true);
        gesture.target = target_of(state);
    } else if (gesture.kind == Doing::select) {
        const ImVec2 corner = state.camera.on_screen(gesture.from);
        const ImRect box{ImMin(corner, mouse), ImMax(corner, mouse)};
        state.select(gesture.kept);
        for (const patcher::Block& block : state.diagram->blocks) {
            if (box.Overlaps(state.camera.on_screen(box_of(block))) &&
                !state.is_selected(block.id)) {
                state.selection.push_back(block.id);
            }
        }
    }
}

void drop_wire(CanvasState& state, const Gesture& gesture) {
    patcher::Document& document = *state.document;
    const bool is_from_input = gesture.start.kind == Over::input;
    const patcher::PortRef start = state.port_of(gesture.start);
    if (gesture.target) {
        const patcher::PortRef end = state.port_of(*gesture.target);
        state.attempt([&] {
            if (!is_from_input) {
                document.wire(state.path, start.block, end);
            } else if (gesture.source) {
                document.rewire(state.path, start, end);
            } else {
                document.wire(state.path, end.block, start);
            }
        });
    } else if (state.hover.is_on_block() || !state.camera.area.Contains(ImGui::GetMousePos())) {
        state.complaint = why_no_wire(state, gesture);
    } else if (!is_from_input) {
        state.addition = Addition{
            state.point_of_work() - patcher::Point{0, 1.5F * patcher::title_height}, start.block};
    } else if (gesture.source) {
        state.attempt([&] { document.unwire(state.path, start); });
    } else {
        state.addition = Addition{state.point_of_work(), "", start};
    }
}

void release(CanvasState& state) {
    const patcher::Point offset = distance_moved(state);
    const Gesture gesture = std::exchange(state.gesture, {});
    if (!gesture.has_moved) {
        state.hover = gesture.start;
        state.wants_menu = gesture.button == ImGuiMouseButton_Right;
        if (state.wants_menu || gesture.kind == Doing::number || gesture.kind == Doing::wire) {
            select_under_mouse(state, false);
        }
    } else if (gesture.kind == Doing::wire) {
        drop_wire(state, gesture);
    } else if (gesture.kind == Doing::move) {
        state.attempt([&] { state.document->move(state.path, state.selection, offset); });
    } else if (gesture.kind == Doing::number) {
        state.attempt([&] {
            state.document->set_number(state.path, state.diagram->blocks[gesture.start.block].id,
                                       literal_under(state, gesture.start), gesture.value);
        });
    }
}

void scroll(CanvasState& state) {
    const ImGuiIO& io = ImGui::GetIO();
    if (io.MouseWheelH != 0 || (io.MouseWheel != 0 && io.KeyShift)) {
        state.camera.pan(ImVec2{io.MouseWheelH, io.MouseWheel} * state.theme->px(40));
    } else if (io.MouseWheel != 0) {
        state.camera.zoom_about(io.MousePos, ImPow(1.15F, io.MouseWheel));
    }
}

} // namespace

std::string why_no_wire(const CanvasState& state, const Gesture& gesture) {
    if (gesture.kind != Doing::wire || gesture.target || !state.hover.is_on_block() ||
        state.hover.block == gesture.start.block) {
        return {};
    }
    const patcher::Block& block = state.diagram->blocks[state.hover.block];
    const std::string name = "`" + (block.title.empty() ? block.formula : block.title) + "`";
    if (!gesture.source) {
        return name + " has no output.";
    }
    if (state.diagram->blocks[*gesture.source].kind == patcher::BlockKind::function) {
        return name + " has no free input that takes a function.";
    }
    if (block.formula.empty() || block.kind == patcher::BlockKind::knob) {
        return name + " takes no wire.";
    }
    return name + (std::ranges::any_of(block.ports, &patcher::Port::has_pin)
                       ? " has no free input. Drop the wire on a pin to replace what is there, or "
                         "edit the formula and add a name."
                       : " has no input. Edit its formula and add a name.");
}

patcher::Point distance_moved(const CanvasState& state) {
    const Gesture& gesture = state.gesture;
    if (gesture.kind != Doing::move || !gesture.has_moved || !ImGui::IsMousePosValid()) {
        return {};
    }
    const patcher::Point offset = state.camera.on_canvas(ImGui::GetMousePos()) - gesture.from;
    return {std::round(offset.x), std::round(offset.y)};
}

void follow_mouse(CanvasState& state) {
    state.hover = {};
    if (state.gesture.kind != Doing::none) {
        drag(state);
        if (!ImGui::IsMouseDown(state.gesture.button)) {
            release(state);
        }
        return;
    }
    // The buttons that lie over the canvas are drawn later, so this goes by the last frame's.
    if (!ImGui::IsWindowHovered() || GImGui->HoveredIdPreviousFrame != 0 ||
        !state.camera.area.Contains(ImGui::GetMousePos())) {
        return;
    }
    scroll(state);
    state.hover = hit_at(*state.diagram, state.camera, ImGui::GetMousePos(), false);
    for (const ImGuiMouseButton button :
         {ImGuiMouseButton_Left, ImGuiMouseButton_Right, ImGuiMouseButton_Middle}) {
        if (ImGui::IsMouseClicked(button)) {
            press(state, button);
        }
    }
}

} // namespace rondo::ui
