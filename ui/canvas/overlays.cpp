#include "ui/canvas/overlays.hpp"

#include "language/diagnostic.hpp"
#include "ui/canvas/actions.hpp"
#include "ui/widgets/widgets.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

/// Quiet until it is hovered. Its text is drawn apart, since it may be the user's.
bool flat_button(const Theme& theme, const ImRect& place, std::string_view text,
                 std::string_view tip, ImU32 ink = colour::muted) {
    ImGui::SetCursorScreenPos(place.Min);
    ImGui::PushID(tip.data(), tip.data() + tip.size());
    const bool is_pressed = ImGui::InvisibleButton("button", ImMax(place.GetSize(), {1, 1}));
    ImGui::PopID();
    const bool is_hovered = ImGui::IsItemHovered();
    if (is_hovered) {
        ImGui::GetWindowDrawList()->AddRectFilled(place.Min, place.Max, colour::raised,
                                                  theme.px(5));
    }
    draw_text(theme.font(Face::regular, Theme::small), place.GetCenter(),
              is_hovered ? colour::text : ink, text, {0.5F, 0.5F});
    tooltip(tip);
    return is_pressed;
}

void draw_breadcrumb(CanvasState& state, ImRect room) {
    const Theme& theme = *state.theme;
    ImFont* const font = theme.font(Face::regular, Theme::small);
    const patcher::Path path = state.path;
    const float widest = std::max(
        room.GetWidth() / static_cast<float>(path.size() + 1) - theme.px(22), theme.px(16));
    for (std::size_t depth = 0; depth <= path.size(); ++depth) {
        const std::string name = shortened(font, depth == 0 ? "Patch" : path[depth - 1], widest);
        const ImRect place = cut_left(room, width_of(font, name) + theme.px(14));
        if (depth == path.size()) {
            draw_text(theme.font(Face::bold, Theme::small), place.GetCenter(), colour::text, name,
                      {0.5F, 0.5F});
            continue;
        }
        ImGui::PushID(static_cast<int>(depth));
        if (flat_button(theme, place, name, "Go back out to here (Esc)", colour::blue)) {
            state.leave(depth);
        }
        ImGui::PopID();
        draw_text(font, cut_left(room, theme.px(8)).GetCenter(), colour::faint, "›", {0.5F, 0.5F});
    }
}

} // namespace

void draw_bar(CanvasState& state, const ImRect& bar) {
    const Theme& theme = *state.theme;
    ImRect room = bar;
    room.Expand(ImVec2{} - theme.px(6, 3));
    const auto button = [&](std::string_view text, std::string_view tip,
                            ImU32 ink = colour::muted) {
        const float width = width_of(theme.font(Face::regular, Theme::small), text) + theme.px(16);
        return room.GetWidth() > width + theme.px(70) &&
               flat_button(theme, cut_right(room, width), text, tip, ink);
    };
    Camera& camera = state.camera;
    if (button("Fit", "Show the whole diagram (Home)")) {
        camera.keeps_all_in_view = true;
    }
    if (button(fmt::format("{:.0f}%", 100 * camera.zoom),
               "Click for full size. Scroll to zoom, and drag with the right button to pan.")) {
        const patcher::Block* chosen = state.chosen();
        camera.centre = chosen != nullptr ? chosen->position + chosen->size * 0.5F : camera.centre;
        camera.zoom_about(camera.area.GetCenter(), 1 / camera.zoom);
    }
    if (button("Tidy", "Lay the blocks out afresh")) {
        tidy(state);
    }
    if (button("+ Add block", "Search the library (Tab, or double-click the canvas)",
               colour::accent)) {
        state.addition = Addition{camera.centre};
    }
    cut_right(room, theme.px(12));
    const std::shared_ptr<const patcher::Diagram> diagram = state.diagram; // outlives `open`
    if (const patcher::Block* chosen = state.chosen()) {
        if (!chosen->formula.empty() &&
            button("Edit", "Edit the block's formula (Shift+Enter)", colour::blue)) {
            type_formula(state, *chosen);
        }
        if (!chosen->inside.empty() &&
            button("Open", "See inside the block (Enter)", colour::blue)) {
            state.open(chosen->inside);
        }
    }
    draw_breadcrumb(state, room);
}

void draw_advice(const CanvasState& state) {
    const Theme& theme = *state.theme;
    const ImRect& area = state.camera.area;
    const patcher::Diagram& diagram = *state.diagram;
    ImFont* const small = theme.font(Face::regular, Theme::small);
    const bool is_series = state.document->kind() == patcher::ProgramKind::series;
    const auto footnote = [&](std::string_view text, ImU32 ink) {
        const std::string shown = shortened(small, text, area.GetWidth() - theme.px(40));
        const ImVec2 at{area.GetCenter().x, area.Max.y - theme.px(18)};
        const ImVec2 half{width_of(small, shown) / 2 + theme.px(10), theme.px(11)};
        ImGui::GetWindowDrawList()->AddRectFilled(at - half, at + half, faded(colour::panel, 0.92F),
                                                  half.y);
        draw_text(small, at, ink, shown, {0.5F, 0.5F});
    };
    const auto is_unwired_output = [](const patcher::Block& block) {
        return block.role == patcher::Role::result && block.formula == "0";
    };
    const auto past_result = std::ranges::find_if(diagram.wires, [&](const patcher::Wire& wire) {
        return diagram.blocks[wire.from].role == patcher::Role::result &&
               diagram.blocks[wire.to].is_unheard;
    });
    if (diagram.is_stale) {
        ImGui::GetWindowDrawList()->AddRectFilled(area.Min, area.Max, faded(colour::well, 0.55F));
        const Diagnostic& error = state.document->syntax_errors().front();
        footnote(fmt::format("The diagram waits for line {}: {}", error.place.line, error.message),
                 colour::error);
    } else if (diagram.is_library) {
        footnote("This is the library's. An edit here copies it into your patch.", colour::muted);
    } else if (past_result != diagram.wires.end() && !is_series) {
        footnote(fmt::format("Only what reaches {0} is heard. Put {1} before {0}, not after it.",
                             diagram.blocks[past_result->from].title,
                             diagram.blocks[past_result->to].title),
                 colour::accent);
    } else if (diagram.find("burst") != nullptr && diagram.blocks.size() <= 5 &&
               std::ranges::none_of(diagram.wires, &patcher::Wire::is_feedback)) {
        footnote(
            "Drag from the right pins for a string: burst → sum → out, and sum → waveguide → sum.",
            colour::muted);
    } else if (std::ranges::any_of(diagram.blocks, is_unwired_output)) {
        footnote("Drag from a block's right pin to another block. What reaches out is the result.",
                 colour::muted);
    } else if (diagram.blocks.empty()) {
        ImVec2 at = area.GetCenter() - theme.px(0, 44);
        draw_text(theme.font(Face::bold, Theme::large), at, colour::text,
                  "Double-click to add a block", {0.5F, 0.5F});
        at.y += theme.px(10);
        for (const char* line :
             {"or press Tab, or type equations in the text beside this.", "",
              is_series ? "For the exponential: 1 + integral, fed back into itself."
                        : "A plucked string: wire a burst into a sum, and the sum to out.",
              is_series ? "" : "Then wire the sum to a waveguide, and that back to the sum."}) {
            at.y += theme.px(*line == 0 ? 10 : 20);
            draw_text(small, at, colour::muted, shortened(small, line, area.GetWidth()),
                      {0.5F, 0.5F});
        }
    }
}

void offer_delays(CanvasState& state) {
    const Theme& theme = *state.theme;
    const std::shared_ptr<const patcher::Diagram> diagram = state.diagram; // outlives the edit
    for (std::size_t index = 0; index < diagram->wires.size(); ++index) {
        const patcher::Wire& wire = diagram->wires[index];
        if (!wire.lacks_delay || !wire.is_feedback || diagram->is_stale ||
            state.gesture.has_moved) {
            continue;
        }
        // On the stretch that runs back, and clear of the blocks that it passes.
        const float middle = (wire.route.front().x + wire.route.back().x) / 2;
        const auto back =
            std::ranges::adjacent_find(wire.route, [&](patcher::Point a, patcher::Point b) {
                return a.x >= middle && b.x < middle;
            });
        const float y = back != wire.route.end() ? back->y : wire.route.front().y;
        const ImVec2 half = theme.px(46, 11);
        const ImVec2 at = ImFloor(state.camera.on_screen(patcher::Point{middle, y})) +
                          ImVec2{0, (y < wire.route.front().y ? -0.7F : 0.7F) * half.y};
        if (!state.camera.area.Contains(at)) {
            continue;
        }
        ImGui::GetWindowDrawList()->AddRectFilled(at - half, at + half, colour::error, theme.px(5));
        ImGui::PushID(static_cast<int>(index));
        if (flat_button(theme, {at - half, at + half}, "Insert delay",
                        "This loop needs its own present value. One sample of delay mends it.",
                        colour::well)) {
            insert_delay(state, {diagram->blocks[wire.to].id, wire.port});
        }
        ImGui::PopID();
    }
}

} // namespace rondo::ui
