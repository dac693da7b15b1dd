#include "ui/canvas/actions.hpp"

#include "patcher/document/dragging.hpp"
#include "patcher/document/text.hpp"
#include "ui/widgets/widgets.hpp"

namespace rondo::ui {
namespace {

bool copy(CanvasState& state) {
    return !state.selection.empty() && state.attempt([&] {
        const std::string text = state.document->copy(state.path, state.selection);
        if (!text.empty()) {
            ImGui::SetClipboardText(text.c_str());
        }
    });
}

void paste(CanvasState& state, patcher::Point place) {
    const char* const text = ImGui::GetClipboardText();
    state.attempt([&] {
        state.select(state.document->paste(state.path, text != nullptr ? text : "", place));
    });
}

void erase(CanvasState& state) {
    if (state.wire) {
        state.attempt([&] { state.document->unwire(state.path, *state.wire); });
    } else if (!state.selection.empty() &&
               state.attempt([&] { state.document->remove(state.path, state.selection); })) {
        state.select({});
    }
}

void cut(CanvasState& state) {
    if (copy(state)) {
        erase(state);
    }
}

void duplicate(CanvasState& state) {
    if (!state.selection.empty()) {
        state.attempt(
            [&] { state.select(state.document->duplicate(state.path, state.selection)); });
    }
}

void select_all(CanvasState& state) {
    state.select({});
    for (const patcher::Block& block : state.diagram->blocks) {
        state.selection.push_back(block.id);
    }
}

/// Moves the selection, or else the view.
void nudge(CanvasState& state, const Keystroke& stroke) {
    const auto is = [&](Key key) { return stroke.key == key ? 1.0F : 0.0F; };
    const patcher::Point way{is(Key::right) - is(Key::left), is(Key::down) - is(Key::up)};
    if (state.selection.empty()) {
        state.camera.pan(ImVec2{way.x, way.y} * -state.theme->px(60));
    } else {
        state.attempt([&] {
            state.document->move(state.path, state.selection, way * (stroke.shift ? 1.0F : 10.0F));
        });
    }
}

void escape(CanvasState& state) {
    if (state.gesture.kind != Gesture::Kind::none) {
        state.gesture = {};
    } else if (state.wire || !state.selection.empty()) {
        state.select({});
    } else if (!state.path.empty()) {
        state.leave(state.path.size() - 1);
    }
}

void obey_letter(CanvasState& state, const Keystroke& stroke) {
    if (stroke.is_ctrl('c')) {
        copy(state);
    } else if (stroke.is_ctrl('x')) {
        cut(state);
    } else if (stroke.is_ctrl('v')) {
        paste(state, state.point_of_work());
    } else if (stroke.is_ctrl('d')) {
        duplicate(state);
    } else if (stroke.is_ctrl('a')) {
        select_all(state);
    }
}

void offer_for_number(CanvasState& state, const patcher::Block& block, std::size_t word) {
    const std::size_t literal = *block.words[word].literal;
    if (ImGui::MenuItem("Type a value…", "Double-click")) {
        type_number(state, block, word);
    }
    const bool can_be_knob = block.kind != patcher::BlockKind::knob &&
                             !block.literals[literal].is_constant &&
                             state.document->kind() == patcher::ProgramKind::signal;
    if (ImGui::MenuItem("Make it a knob", nullptr, false, can_be_knob)) {
        state.attempt(
            [&] { state.select({state.document->make_knob(state.path, block.id, literal)}); });
    }
    ImGui::Separator();
}

void offer_for_block(CanvasState& state, const patcher::Block& block) {
    if (ImGui::MenuItem("Open", "Enter", false, !block.inside.empty())) {
        state.open(block.inside);
    }
    if (ImGui::MenuItem("Edit formula…", "Shift+Enter", false, !block.formula.empty())) {
        type_formula(state, block);
    }
    if (ImGui::MenuItem("Rename…", "F2", false, can_rename(block))) {
        type_name(state, block);
    }
    ImGui::Separator();
}

void offer_for_selection(CanvasState& state) {
    if (ImGui::MenuItem("Cut", "Ctrl+X")) {
        cut(state);
    }
    if (ImGui::MenuItem("Copy", "Ctrl+C")) {
        copy(state);
    }
    if (ImGui::MenuItem("Duplicate", "Ctrl+D")) {
        duplicate(state);
    }
    if (ImGui::MenuItem("Delete", "Delete")) {
        erase(state);
    }
}

void offer_for_canvas(CanvasState& state, patcher::Point place) {
    if (ImGui::MenuItem("Add a block…", "Tab")) {
        state.addition = Addition{place};
    }
    if (ImGui::MenuItem("Paste", "Ctrl+V")) {
        paste(state, place);
    }
    if (ImGui::MenuItem("Select all", "Ctrl+A")) {
        select_all(state);
    }
    ImGui::Separator();
    if (ImGui::MenuItem("Fit", "Home")) {
        state.camera.keeps_all_in_view = true;
    }
    if (ImGui::MenuItem("Tidy")) {
        tidy(state);
    }
    if (!state.path.empty() && ImGui::MenuItem("Close this block", "Esc")) {
        state.leave(state.path.size() - 1);
    }
}

} // namespace

void obey(CanvasState& state, const Keystroke& stroke) {
    const patcher::Block* chosen = state.chosen();
    if (stroke.key == Key::escape) {
        escape(state);
    } else if (state.gesture.kind != Gesture::Kind::none) {
        return;
    } else if (stroke.key == Key::character) {
        obey_letter(state, stroke);
    } else if (stroke.key == Key::tab) {
        state.addition = Addition{state.point_of_work()};
    } else if (stroke.key == Key::erase || stroke.key == Key::backspace) {
        erase(state);
    } else if (stroke.key == Key::home) {
        state.camera.keeps_all_in_view = true;
    } else if (stroke.key == Key::page_up || stroke.key == Key::page_down) {
        state.camera.zoom_about(state.camera.area.GetCenter(),
                                stroke.key == Key::page_up ? 1.25F : 0.8F);
    } else if (stroke.key == Key::f2 && chosen != nullptr && can_rename(*chosen)) {
        type_name(state, *chosen);
    } else if (stroke.key == Key::enter && chosen != nullptr) {
        if (stroke.shift || chosen->inside.empty()) {
            type_formula(state, *chosen);
        } else {
            state.open(std::string(chosen->inside));
        }
    } else if (stroke.key >= Key::left && stroke.key <= Key::down) {
        nudge(state, stroke);
    }
}

void offer_actions(CanvasState& state, const Hit& target, patcher::Point place) {
    const std::shared_ptr<const patcher::Diagram> diagram = state.diagram; // outlives any edit
    if (state.wire) {
        if (ImGui::MenuItem("Insert delay")) {
            insert_delay(state, *state.wire);
        }
        if (ImGui::MenuItem("Unwire", "Delete")) {
            erase(state);
        }
    } else if (state.selection.empty()) {
        offer_for_canvas(state, place);
    } else {
        if (const patcher::Block* block = state.chosen()) {
            if (target.kind == Hit::Kind::number && target.index < block->words.size() &&
                block->words[target.index].literal) {
                offer_for_number(state, *block, target.index);
            }
            offer_for_block(state, *block);
        }
        offer_for_selection(state);
    }
}

void type_number(CanvasState& state, const patcher::Block& block, std::size_t word) {
    const std::size_t literal = *block.words[word].literal;
    const std::optional<std::size_t> port = block.words[word].port;
    const bool is_argument = port && block.ports[*port].literal == literal &&
                             block.ports[*port].kind == patcher::PortKind::argument;
    const patcher::Literal& old = block.literals[literal];
    state.entry =
        Entry{is_argument         ? "A number, or any expression"
              : old.words.empty() ? "A number"
                                  : "One of its words",
              patcher::text_at(old, old.value), box_of(block, block.words[word]).least,
              [&state, id = block.id, literal, port, is_argument,
               words = old.words](const std::string& text) {
                  if (!words.empty()) { // one past the end is refused, with the list
                      state.document->set_number(
                          state.path, id, literal,
                          static_cast<double>(std::ranges::find(words, text) - words.begin()));
                  } else if (const std::optional<double> value = typed_number(text)) {
                      state.document->set_number(state.path, id, literal, *value);
                  } else if (is_argument) {
                      state.document->set_argument(state.path, {id, *port}, text);
                  } else {
                      throw patcher::EditError("`" + text + "` is not a number");
                  }
              }};
}

bool can_rename(const patcher::Block& block) {
    return block.kind != patcher::BlockKind::source && block.kind != patcher::BlockKind::inlet &&
           block.has_output;
}

void type_name(CanvasState& state, const patcher::Block& block) {
    state.entry = Entry{"The block's name", block.name, block.position,
                        [&state, id = block.id](const std::string& text) {
                            const std::string name(patcher::trimmed(text));
                            state.document->rename(state.path, id, name);
                            state.select({name});
                        }};
}

void type_formula(CanvasState& state, const patcher::Block& block) {
    if (!block.formula.empty()) {
        state.entry = Entry{"Each name in the formula is an input",
                            block.formula,
                            {block.position.x, body_top(block)},
                            [&state, id = block.id](const std::string& text) {
                                state.document->set_formula(state.path, id, text);
                            }};
    }
}

void insert_delay(CanvasState& state, patcher::PortRef port) {
    state.attempt([&state, port = std::move(port)] {
        state.select({state.document->insert_delay(state.path, port)});
    });
}

void tidy(CanvasState& state) {
    state.attempt([&] { state.document->tidy(state.path); });
    state.camera.keeps_all_in_view = true;
}

} // namespace rondo::ui
