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
                          std::span<const Stroke> strokes) {
    constexpr double seconds_before_tip = 0.5;
    ImRect area = ImGui::GetCurrentWindow()->Rect();
    const ImRect bar = cut_top(area, theme.px(28));
    board_.begin_frame(document, theme, area);
    for (const Stroke& stroke : strokes) {
        obey(board_, stroke);
    }
    follow_mouse(board_);

    ImGui::PushClipRect(area.Min, area.Max, true);
    paint();
    offer_delays(board_);
    draw_advice(board_);
    ImGui::PopClipRect();
    draw_bar(board_, bar);

    const ImGuiIO& io = ImGui::GetIO();
    if (ImLengthSqr(io.MouseDelta) > 0 || io.MouseWheel != 0 || ImGui::IsAnyMouseDown()) {
        mouse_stirred_at_ = ImGui::GetTime();
    }
    explain(board_, ImGui::GetTime() > mouse_stirred_at_ + seconds_before_tip);
    draw_menu();
    palette_.draw(board_);
    field_.draw(board_);
    return report();
}

void Canvas::paint() const {
    std::optional<patcher::Diagram> moved;
    if (const patcher::Point offset = distance_moved(board_); offset != patcher::Point{}) {
        moved = *board_.diagram;
        for (patcher::Block& block : moved->blocks) {
            block.position =
                block.position + (board_.is_selected(block.id) ? offset : patcher::Point{});
        }
        route_wires(*moved);
    }
    paint_grid(board_);
    paint_wires(board_, moved ? *moved : *board_.diagram);
    paint_blocks(board_, moved ? *moved : *board_.diagram);
    paint_gesture(board_);
}

void Canvas::draw_menu() {
    if (std::exchange(board_.wants_menu, false)) {
        menu_target_ = board_.hover;
        menu_place_ = board_.point_of_work();
        ImGui::OpenPopup("menu");
    }
    if (ImGui::BeginPopup("menu", ImGuiWindowFlags_NoMove)) {
        offer_actions(board_, menu_target_, menu_place_);
        ImGui::EndPopup();
    }
}

CanvasReport Canvas::report() const {
    CanvasReport report{.complaint = board_.complaint};
    const patcher::Diagram& diagram = *board_.diagram;
    const patcher::Wire* wire = board_.chosen_wire();
    if (const patcher::Block* block =
            wire != nullptr ? &diagram.blocks[wire->from] : board_.chosen()) {
        if (block->probe) {
            report.attention.probed_name = block->name.empty() ? block->formula : block->name;
            report.attention.probe = *block->probe;
            report.is_probe_unheard = block->is_unheard;
        }
        if (!diagram.is_library && !diagram.is_stale && block->extent.size() > 0) {
            report.selection = block->extent;
        }
    }
    report.attention.text_with_knob = board_.gesture.text_with_knob;
    report.attention.dragged_value = board_.gesture.value;
    return report;
}

} // namespace rondo::ui
