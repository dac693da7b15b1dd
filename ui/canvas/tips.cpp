#include "ui/canvas/tips.hpp"

#include "patcher/document/dragging.hpp"
#include "patcher/document/text.hpp"
#include "ui/canvas/gestures.hpp"
#include "ui/widgets/widgets.hpp"

#include <fmt/format.h>

namespace rondo::ui {
namespace {

class Tip {
public:
    explicit Tip(const Theme& theme) : theme_(theme) {
        ImGui::BeginTooltip();
        ImGui::PushTextWrapPos(theme.px(380));
    }
    Tip(const Tip&) = delete;
    Tip& operator=(const Tip&) = delete;
    ~Tip() {
        ImGui::PopTextWrapPos();
        ImGui::EndTooltip();
    }

    void line(std::string_view text, ImU32 ink = colour::text, Face face = Face::regular) const {
        constexpr std::size_t longest = 1200;
        if (!text.empty()) {
            const WithFont font(theme_.font(face, Theme::small));
            label(text.substr(0, longest), ink);
        }
    }

private:
    const Theme& theme_;
};

std::string name_of(const patcher::Block& block) {
    return block.title.empty() ? block.formula : block.title;
}

void explain_block(const Tip& tip, const patcher::Block& block, bool is_in_detail) {
    tip.line(block.fault, colour::error);
    const std::string head = block.kind == patcher::BlockKind::function
                                 ? block.title + " " + block.subtitle
                                 : block.name;
    tip.line(block.formula.empty() || head.empty() ? name_of(block) : head + " = " + block.formula,
             colour::text, Face::mono);
    tip.line(block.is_unheard ? "No wire leads from it to the result." : "", colour::accent);
    tip.line(block.help);
    tip.line(block.role == patcher::Role::master ? "It is applied to the sum of the notes."
             : block.role == patcher::Role::audition
                 ? "It stands in for the input when there is none."
                 : "");
    const bool opens = block.kind == patcher::BlockKind::call && !block.inside.empty();
    tip.line(!is_in_detail           ? "Scroll to zoom in."
             : opens                 ? "Double-click to open it."
             : block.formula.empty() ? ""
                                     : "Double-click to edit it.",
             colour::muted);
}

void explain_number(const Tip& tip, const patcher::Block& block, const patcher::Word& word) {
    const patcher::Literal& literal = block.literals[*word.literal];
    if (word.port && block.ports[*word.port].literal == word.literal) {
        tip.line(block.ports[*word.port].help);
    }
    tip.line(block.kind == patcher::BlockKind::knob ? block.help : "");
    if (!literal.words.empty()) {
        tip.line(
            fmt::format("Drag through {}.\nDouble-click to type.", fmt::join(literal.words, ", ")),
            colour::muted);
        return;
    }
    tip.line(fmt::format("Drag from {} to {}{}{}; Shift for fine steps.\nDouble-click to type.",
                         short_number(literal.lowest), short_number(literal.highest),
                         literal.unit.empty() ? "" : " ", literal.unit),
             colour::muted);
}

void explain_gesture(const CanvasState& state) {
    const Gesture& gesture = state.gesture;
    if (gesture.kind == Gesture::Kind::number) {
        const patcher::Block& block = state.diagram->blocks[gesture.start.block];
        const patcher::Literal& literal = block.literals[*block.words[gesture.start.index].literal];
        const std::string& unit = literal.unit;
        Tip(*state.theme)
            .line(patcher::text_at(literal, gesture.value) + (unit.empty() ? "" : " " + unit),
                  colour::accent, Face::mono);
    } else if (gesture.kind == Gesture::Kind::wire && !state.hover.is_on_block()) {
        const bool unwires = gesture.source && gesture.start.kind == Hit::Kind::input;
        Tip(*state.theme)
            .line(unwires ? "Drop here to unwire" : "Drop on a block, or here for a new one",
                  colour::muted);
    } else if (const std::string reason = why_no_wire(state, gesture); !reason.empty()) {
        Tip(*state.theme).line(reason, colour::accent);
    }
}

} // namespace

void explain(const CanvasState& state, bool has_rested) {
    const Hit& hit = state.hover;
    if (state.gesture.has_moved) {
        explain_gesture(state);
        return;
    }
    if (hit.kind == Hit::Kind::nothing) {
        return;
    }
    if (hit.kind == Hit::Kind::number) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_ResizeEW);
    } else if (hit.kind == Hit::Kind::input || hit.kind == Hit::Kind::output) {
        ImGui::SetMouseCursor(ImGuiMouseCursor_Hand);
    }
    if (!has_rested) {
        return;
    }
    const patcher::Block& block = state.diagram->blocks[hit.block];
    const Tip tip(*state.theme);
    if (hit.kind == Hit::Kind::number) {
        explain_number(tip, block, block.words[hit.index]);
    } else if (hit.kind == Hit::Kind::output) {
        tip.line("Drag to a block to wire it, or to an empty place for a new block.",
                 colour::muted);
    } else if (hit.kind == Hit::Kind::input || hit.kind == Hit::Kind::wire) {
        const patcher::Port& port = block.ports[hit.index];
        const patcher::Block* source = state.diagram->find(port.source);
        tip.line(source != nullptr ? name_of(*source) + " → " + name_of(block) : "", colour::text,
                 Face::bold);
        tip.line(port.is_undefined   ? "Nothing has this name."
                 : port.help.empty() ? ""
                                     : port.label + ": " + port.help);
        tip.line(source == nullptr             ? "Drag from here to a block, or drop a wire here."
                 : hit.kind == Hit::Kind::wire ? "Click to see it on the scopes."
                                               : "Drag away to rewire or unwire.",
                 colour::muted);
    } else {
        explain_block(tip, block, state.camera.shows_words());
    }
}

} // namespace rondo::ui
