#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

void CanvasState::begin_frame(patcher::Document& shown, const Theme& look, const ImRect& area) {
    document = &shown;
    theme = &look;
    complaint.clear();
    refresh();
    if (gesture.revision != document->revision()) {
        gesture = {};
    }
    camera.area = area;
    camera.scale = look.scale();
    if (camera.keeps_all_in_view) {
        camera.fit(box_of(*diagram));
    }
}

void CanvasState::refresh() {
    std::shared_ptr<const patcher::Diagram> fresh = document->diagram(path);
    if (fresh == diagram) {
        return;
    }
    diagram = std::move(fresh);
    hover = {};
    if (diagram->path.size() < path.size()) {
        leave(diagram->path.size());
    }
    std::erase_if(selection, [&](const std::string& id) { return diagram->find(id) == nullptr; });
    if (chosen_wire() == nullptr) {
        wire.reset();
    }
}

bool CanvasState::attempt(const std::function<void()>& edit) {
    try {
        edit();
    } catch (const patcher::EditError& error) {
        complaint = error.what();
        return false;
    }
    camera.keeps_all_in_view = false;
    const std::shared_ptr<const patcher::Diagram> before = diagram;
    refresh();
    patcher::Diagram added;
    for (const patcher::Block& block : diagram->blocks) {
        if (before->find(block.id) == nullptr) {
            added.blocks.push_back(block);
        }
    }
    if (!added.blocks.empty()) {
        camera.reveal(box_of(added));
    }
    return true;
}

void CanvasState::open(const std::string& step) {
    if (!step.empty() && (path.empty() || path.back() != step)) {
        path.push_back(step);
        outer_cameras_.push_back(camera);
        select({});
        gesture = {};
        refresh();
        camera.keeps_all_in_view = true;
        camera.fit(box_of(*diagram));
    }
}

void CanvasState::leave(std::size_t depth) {
    if (depth < path.size()) {
        camera = outer_cameras_[depth];
        outer_cameras_.resize(depth);
        path.resize(depth);
        select({});
        gesture = {};
        refresh();
    }
}

void CanvasState::select(patcher::Ids blocks) {
    selection = std::move(blocks);
    wire.reset();
}

bool CanvasState::is_selected(const std::string& id) const {
    return std::ranges::find(selection, id) != selection.end();
}

const patcher::Block* CanvasState::chosen() const {
    return selection.size() == 1 ? diagram->find(selection[0]) : nullptr;
}

const patcher::Wire* CanvasState::chosen_wire() const {
    const auto found = std::ranges::find_if(diagram->wires, [&](const patcher::Wire& one) {
        return wire && one.port == wire->port && diagram->blocks[one.to].id == wire->block;
    });
    return found == diagram->wires.end() ? nullptr : &*found;
}

patcher::PortRef CanvasState::port_of(const Hit& hit) const {
    return {diagram->blocks[hit.block].id, hit.index};
}

patcher::Point CanvasState::point_of_work() const {
    const ImVec2 mouse = ImGui::GetMousePos();
    return camera.area.Contains(mouse) ? camera.on_canvas(mouse) : camera.centre;
}

} // namespace rondo::ui
