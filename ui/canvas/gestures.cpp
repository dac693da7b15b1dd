#include "ui/canvas/gestures.hpp"

#include "patcher/document/dragging.hpp"
#include "studio/attention.hpp"
#include "ui/canvas/actions.hpp"

#include <utility>

namespace rondo::ui {
namespace {

using Over = Hit::Kind;
using Doing = Gesture::Kind;

constexpr float drag_threshold = 3;
constexpr double pixels_for_whole_range = 260;

std::size_t literal_under(const Board& board, const Hit& hit) {
    return *board.diagram->blocks[hit.block].words[hit.index].literal;
}

void select_under_mouse(Board& board, bool adds) {
    const Hit hit = board.hover;
    if (hit.kind == Over::wire) {
        board.select({});
        board.wire = board.port_of(hit);
    } else if (hit.kind == Over::nothing) {
        board.select(adds ? board.selection : patcher::Ids{});
    } else if (const std::string& id = board.diagram->blocks[hit.block].id;
               !board.is_selected(id)) {
        board.select(adds ? board.selection : patcher::Ids{});
        board.selection.push_back(id);
    } else if (adds) {
        std::erase(board.selection, id);
    }
}

void double_click(Board& board) {
    const Hit hit = board.hover;
    if (hit.kind == Over::nothing) {
        board.addition = Addition{board.point_of_work()};
    } else if (hit.kind == Over::number) {
        type_number(board, board.diagram->blocks[hit.block], hit.index);
    } else if (hit.kind == Over::title && can_rename(board.diagram->blocks[hit.block])) {
        type_name(board, board.diagram->blocks[hit.block]);
    } else if (hit.kind == Over::body || hit.kind == Over::title) {
        const patcher::Block& block = board.diagram->blocks[hit.block];
        if (block.kind == patcher::BlockKind::call && !block.inside.empty()) {
            board.open(std::string(block.inside));
        } else {
            type_formula(board, block);
        }
    }
}

void pick_up_wire(Board& board) {
    Gesture& gesture = board.gesture;
    gesture.kind = Doing::wire;
    if (gesture.start.kind == Over::output) {
        gesture.source = gesture.start.block;
        return;
    }
    for (const patcher::Wire& wire : board.diagram->wires) {
        if (wire.to == gesture.start.block && wire.port == gesture.start.index) {
            gesture.source = wire.from;
        }
    }
}

void press(Board& board, ImGuiMouseButton button) {
    const ImGuiIO& io = ImGui::GetIO();
    const Hit hit = board.hover;
    if (button == ImGuiMouseButton_Left && ImGui::IsMouseDoubleClicked(button) &&
        hit.kind != Over::input && hit.kind != Over::output) {
        double_click(board);
        return;
    }
    Gesture& gesture = board.gesture = {Doing::pan, button, hit, board.point_of_work()};
    gesture.revision = board.document->revision();
    if (button != ImGuiMouseButton_Left || io.KeyAlt) {
        return;
    }
    if (hit.kind == Over::input || hit.kind == Over::output) {
        pick_up_wire(board);
    } else if (hit.kind == Over::number) {
        const patcher::Literal& literal =
            board.diagram->blocks[hit.block].literals[literal_under(board, hit)];
        gesture.kind = Doing::number;
        gesture.value = literal.value;
        gesture.share = share_of(literal, literal.value);
    } else {
        select_under_mouse(board, io.KeyShift || io.KeyCtrl);
        gesture.kind = hit.is_on_block() ? Doing::move : Doing::select;
        gesture.kept = board.selection;
    }
}

void drag_number(Board& board, bool has_just_begun) {
    Gesture& gesture = board.gesture;
    const ImGuiIO& io = ImGui::GetIO();
    const patcher::Block& block = board.diagram->blocks[gesture.start.block];
    const std::size_t literal = literal_under(board, gesture.start);
    if (has_just_begun) {
        gesture.text_with_knob =
            board.document->text_with_knob(board.path, block.id, literal, dragged_knob);
    }
    if (const double pixels = (io.MouseDelta.x - io.MouseDelta.y) / board.camera.scale;
        pixels != 0) {
        const double step = pixels / pixels_for_whole_range / (io.KeyShift ? 20 : 1);
        gesture.share = std::clamp(gesture.share + step, 0.0, 1.0);
        gesture.value = value_at(block.literals[literal], gesture.share, io.KeyShift ? 4 : 3);
    }
}

/// The pin that the wire in hand would join if it were dropped now.
std::optional<Hit> target_of(const Board& board) {
    const Hit hit = board.hover;
    const std::optional<std::size_t> source = board.gesture.source;
    if (!hit.is_on_block()) {
        return std::nullopt;
    }
    const patcher::Block& block = board.diagram->blocks[hit.block];
    if (!source) {
        const bool is_meant = hit.kind == Over::output || hit.block != board.gesture.start.block;
        return is_meant && block.has_output ? std::optional(Hit{Over::output, hit.block})
                                            : std::nullopt;
    }
    if (hit.kind == Over::input) {
        return hit;
    }
    const std::optional<std::size_t> port = likeliest_port(block, board.diagram->blocks[*source]);
    return port && hit.block != *source ? std::optional(Hit{Over::input, hit.block, *port})
                                        : std::nullopt;
}

void drag(Board& board) {
    Gesture& gesture = board.gesture;
    const bool had_moved = gesture.has_moved;
    const ImVec2 mouse = ImGui::GetMousePos();
    gesture.has_moved |=
        ImGui::IsMouseDragging(gesture.button, drag_threshold * board.camera.scale);
    if (!gesture.has_moved || !ImGui::IsMousePosValid()) {
        return;
    }
    if (gesture.kind == Doing::pan) {
        board.camera.pan(mouse - board.camera.on_screen(gesture.from));
    } else if (gesture.kind == Doing::number) {
        drag_number(board, !had_moved);
    } else if (gesture.kind == Doing::wire) {
        board.hover = hit_at(*board.diagram, board.camera, mouse, true);
        gesture.target = target_of(board);
    } else if (gesture.kind == Doing::select) {
        const ImVec2 corner = board.camera.on_screen(gesture.from);
        const ImRect box{ImMin(corner, mouse), ImMax(corner, mouse)};
        board.select(gesture.kept);
        for (const patcher::Block& block : board.diagram->blocks) {
            if (box.Overlaps(board.camera.on_screen(box_of(block))) &&
                !board.is_selected(block.id)) {
                board.selection.push_back(block.id);
            }
        }
    }
}

void drop_wire(Board& board, const Gesture& gesture) {
    patcher::Document& document = *board.document;
    const bool is_from_input = gesture.start.kind == Over::input;
    const patcher::PortRef start = board.port_of(gesture.start);
    if (gesture.target) {
        const patcher::PortRef end = board.port_of(*gesture.target);
        board.attempt([&] {
            if (!is_from_input) {
                document.wire(board.path, start.block, end);
            } else if (gesture.source) {
                document.rewire(board.path, start, end);
            } else {
                document.wire(board.path, end.block, start);
            }
        });
    } else if (board.hover.is_on_block() || !board.camera.area.Contains(ImGui::GetMousePos())) {
        board.complaint = why_no_wire(board, gesture);
    } else if (!is_from_input) {
        board.addition = Addition{
            board.point_of_work() - patcher::Point{0, 1.5F * patcher::title_height}, start.block};
    } else if (gesture.source) {
        board.attempt([&] { document.unwire(board.path, start); });
    } else {
        board.addition = Addition{board.point_of_work(), "", start};
    }
}

void release(Board& board) {
    const patcher::Point offset = distance_moved(board);
    const Gesture gesture = std::exchange(board.gesture, {});
    if (!gesture.has_moved) {
        board.hover = gesture.start;
        board.wants_menu = gesture.button == ImGuiMouseButton_Right;
        if (board.wants_menu || gesture.kind == Doing::number || gesture.kind == Doing::wire) {
            select_under_mouse(board, false);
        }
    } else if (gesture.kind == Doing::wire) {
        drop_wire(board, gesture);
    } else if (gesture.kind == Doing::move) {
        board.attempt([&] { board.document->move(board.path, board.selection, offset); });
    } else if (gesture.kind == Doing::number) {
        board.attempt([&] {
            board.document->set_number(board.path, board.diagram->blocks[gesture.start.block].id,
                                       literal_under(board, gesture.start), gesture.value);
        });
    }
}

void scroll(Board& board) {
    const ImGuiIO& io = ImGui::GetIO();
    if (io.MouseWheelH != 0 || (io.MouseWheel != 0 && io.KeyShift)) {
        board.camera.pan(ImVec2{io.MouseWheelH, io.MouseWheel} * board.theme->px(40));
    } else if (io.MouseWheel != 0) {
        board.camera.zoom_about(io.MousePos, ImPow(1.15F, io.MouseWheel));
    }
}

} // namespace

std::string why_no_wire(const Board& board, const Gesture& gesture) {
    if (gesture.kind != Doing::wire || gesture.target || !board.hover.is_on_block() ||
        board.hover.block == gesture.start.block) {
        return {};
    }
    const patcher::Block& block = board.diagram->blocks[board.hover.block];
    const std::string name = "`" + (block.title.empty() ? block.formula : block.title) + "`";
    if (!gesture.source) {
        return name + " has no output.";
    }
    if (board.diagram->blocks[*gesture.source].kind == patcher::BlockKind::function) {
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

patcher::Point distance_moved(const Board& board) {
    const Gesture& gesture = board.gesture;
    if (gesture.kind != Doing::move || !gesture.has_moved || !ImGui::IsMousePosValid()) {
        return {};
    }
    const patcher::Point offset = board.camera.on_canvas(ImGui::GetMousePos()) - gesture.from;
    return {std::round(offset.x), std::round(offset.y)};
}

void follow_mouse(Board& board) {
    board.hover = {};
    if (board.gesture.kind != Doing::none) {
        drag(board);
        if (!ImGui::IsMouseDown(board.gesture.button)) {
            release(board);
        }
        return;
    }
    // The buttons that lie over the canvas are drawn later, so this goes by the last frame's.
    if (!ImGui::IsWindowHovered() || GImGui->HoveredIdPreviousFrame != 0 ||
        !board.camera.area.Contains(ImGui::GetMousePos())) {
        return;
    }
    scroll(board);
    board.hover = hit_at(*board.diagram, board.camera, ImGui::GetMousePos(), false);
    for (const ImGuiMouseButton button :
         {ImGuiMouseButton_Left, ImGuiMouseButton_Right, ImGuiMouseButton_Middle}) {
        if (ImGui::IsMouseClicked(button)) {
            press(board, button);
        }
    }
}

} // namespace rondo::ui
