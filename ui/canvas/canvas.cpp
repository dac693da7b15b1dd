#include "ui/canvas/canvas.hpp"

#include "patcher/layout/routing.hpp"
#include "ui/canvas/actions.hpp"
#include "ui/canvas/gestures.hpp"
#include "ui/canvas/overlays.hpp"
#include "ui/canvas/paint.hpp"
#include "ui/canvas/tips.hpp"
#include "ui/widgets/widgets.hpp"

#include <utility>

namespace rondo::ui {

CanvasReport Canvas::draw(patcher::Document& document, const Theme& theme,
                          std::span<const Keystroke> strokes) {
    constexpr double seconds_before_tip = 0.5;
    ImRect area = ImGui::GetCurrentWindow()->Rect();
    const ImRect bar = cut_top(area, theme.px(28));
    state_.begin_frame(document, theme, area);
    for (const Keystroke& stroke : strokes) {
        obey(state_, stroke);
    }
    follow_mouse(state_);

    ImGui::PushClipRect(area.Min, area.Max, true);
    paint();
    offer_delays(state_);
    draw_advice(state_);
    ImGui::PopClipRect();
    draw_bar(state_, bar);

    const ImGuiIO& io = ImGui::GetIO();
    if (ImLengthSqr(io.MouseDelta) > 0 || io.MouseWheel != 0 || ImGui::IsAnyMouseDown()) {
        mouse_stirred_at_ = ImGui::GetTime();
    }
    explain(state_, ImGui::GetTime() > mouse_stirred_at_ + seconds_before_tip);
    draw_menu();
    palette_.draw(state_);
    field_.draw(state_);
    return report();
}

void Canvas::paint() const {
    std::optional<patcher::Diagram> moved;
    if (const patcher::Point offset = distance_moved(state_); offset != patcher::Point{}) {
        moved = *state_.diagram;
        for (patcher::Block& block : moved->blocks) {
            block.position =
                block.position + (state_.is_selected(block.id) ? offset : patcher::Point{});
        }
        route_wires(*moved);
    }
    paint_grid(state_);
    paint_wires(state_, moved ? *moved : *state_.diagram);
    paint_blocks(state_, moved ? *moved : *state_.diagram);
    paint_gesture(state_);
}

void Canvas::draw_menu() {
    if (std::exchange(state_.wants_menu, false)) {
        menu_target_ = state_.hover;
        menu_place_ = state_.point_of_work();
        ImGui::OpenPopup("menu");
    }
    if (ImGui::BeginPopup("menu", ImGuiWindowFlags_NoMove)) {
        offer_actions(state_, menu_target_, menu_place_);
        ImGui::EndPopup();
    }
}

CanvasReport Canvas::report() const {
    CanvasReport report{.complaint = state_.complaint};
    const patcher::Diagram& diagram = *state_.diagram;
    const patcher::Wire* wire = state_.chosen_wire();
    if (const patcher::Block* block =
            wire != nullptr ? &diagram.blocks[wire->from] : state_.chosen()) {
        if (block->probe) {
            report.selection.probed_name = block->name.empty() ? block->formula : block->name;
            report.selection.probe = *block->probe;
            report.is_probe_unheard = block->is_unheard;
        }
        if (!diagram.is_library && !diagram.is_stale && block->extent.size() > 0) {
            report.highlight = block->extent;
        }
    }
    report.selection.text_with_knob = state_.gesture.text_with_knob;
    report.selection.dragged_value = state_.gesture.value;
    return report;
}

} // namespace rondo::ui
