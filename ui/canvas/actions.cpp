#include "ui/canvas/actions.hpp"

#include "patcher/document/text.hpp"
#include "ui/widgets/widgets.hpp"

namespace rondo::ui {
namespace {

bool copy(Board& board) {
    return !board.selection.empty() && board.attempt([&] {
        const std::string text = board.document->copy(board.path, board.selection);
        if (!text.empty()) {
            ImGui::SetClipboardText(text.c_str());
        }
    });
}

void paste(Board& board, patcher::Point place) {
    const char* const text = ImGui::GetClipboardText();
    board.attempt([&] {
        board.select(board.document->paste(board.path, text != nullptr ? text : "", place));
    });
}

void erase(Board& board) {
    if (board.wire) {
        board.attempt([&] { board.document->unwire(board.path, *board.wire); });
    } else if (!board.selection.empty() &&
               board.attempt([&] { board.document->remove(board.path, board.selection); })) {
        board.select({});
    }
}

void cut(Board& board) {
    if (copy(board)) {
        erase(board);
    }
}

void duplicate(Board& board) {
    if (!board.selection.empty()) {
        board.attempt(
            [&] { board.select(board.document->duplicate(board.path, board.selection)); });
    }
}

void select_all(Board& board) {
    board.select({});
    for (const patcher::Block& block : board.diagram->blocks) {
        board.selection.push_back(block.id);
    }
}

/// Moves the selection, or else the view.
void nudge(Board& board, const Stroke& stroke) {
    const auto is = [&](Key key) { return stroke.key == key ? 1.0F : 0.0F; };
    const patcher::Point way{is(Key::right) - is(Key::left), is(Key::down) - is(Key::up)};
    if (board.selection.empty()) {
        board.camera.pan(ImVec2{way.x, way.y} * -board.theme->px(60));
    } else {
        board.attempt([&] {
            board.document->move(board.path, board.selection, way * (stroke.shift ? 1.0F : 10.0F));
        });
    }
}

void escape(Board& board) {
    if (board.gesture.kind != Gesture::Kind::none) {
        board.gesture = {};
    } else if (board.wire || !board.selection.empty()) {
        board.select({});
    } else if (!board.path.empty()) {
        board.leave(board.path.size() - 1);
    }
}

void obey_letter(Board& board, const Stroke& stroke) {
    if (stroke.is_ctrl('c')) {
        copy(board);
    } else if (stroke.is_ctrl('x')) {
        cut(board);
    } else if (stroke.is_ctrl('v')) {
        paste(board, board.point_of_work());
    } else if (stroke.is_ctrl('d')) {
        duplicate(board);
    } else if (stroke.is_ctrl('a')) {
        select_all(board);
    }
}

void offer_for_number(Board& board, const patcher::Block& block, std::size_t word) {
    const std::size_t literal = *block.words[word].literal;
    if (ImGui::MenuItem("Type a value…", "Double-click")) {
        type_number(board, block, word);
    }
    const bool can_be_knob = block.kind != patcher::BlockKind::knob &&
                             !block.literals[literal].is_constant &&
                             board.document->kind() == patcher::ProgramKind::signal;
    if (ImGui::MenuItem("Make it a knob", nullptr, false, can_be_knob)) {
        board.attempt(
            [&] { board.select({board.document->make_knob(board.path, block.id, literal)}); });
    }
    ImGui::Separator();
}

void offer_for_block(Board& board, const patcher::Block& block) {
    if (ImGui::MenuItem("Open", "Enter", false, !block.inside.empty())) {
        board.open(block.inside);
    }
    if (ImGui::MenuItem("Edit formula…", "Shift+Enter", false, !block.formula.empty())) {
        type_formula(board, block);
    }
    if (ImGui::MenuItem("Rename…", "F2", false, can_rename(block))) {
        type_name(board, block);
    }
    ImGui::Separator();
}

void offer_for_selection(Board& board) {
    if (ImGui::MenuItem("Cut", "Ctrl+X")) {
        cut(board);
    }
    if (ImGui::MenuItem("Copy", "Ctrl+C")) {
        copy(board);
    }
    if (ImGui::MenuItem("Duplicate", "Ctrl+D")) {
        duplicate(board);
    }
    if (ImGui::MenuItem("Delete", "Delete")) {
        erase(board);
    }
}

void offer_for_canvas(Board& board, patcher::Point place) {
    if (ImGui::MenuItem("Add a block…", "Tab")) {
        board.addition = Addition{place};
    }
    if (ImGui::MenuItem("Paste", "Ctrl+V")) {
        paste(board, place);
    }
    if (ImGui::MenuItem("Select all", "Ctrl+A")) {
        select_all(board);
    }
    ImGui::Separator();
    if (ImGui::MenuItem("Fit", "Home")) {
        board.camera.keeps_all_in_view = true;
    }
    if (ImGui::MenuItem("Tidy")) {
        tidy(board);
    }
    if (!board.path.empty() && ImGui::MenuItem("Close this block", "Esc")) {
        board.leave(board.path.size() - 1);
    }
}

} // namespace

void obey(Board& board, const Stroke& stroke) {
    const patcher::Block* chosen = board.chosen();
    if (stroke.key == Key::escape) {
        escape(board);
    } else if (board.gesture.kind != Gesture::Kind::none) {
        return;
    } else if (stroke.key == Key::character) {
        obey_letter(board, stroke);
    } else if (stroke.key == Key::tab) {
        board.addition = Addition{board.point_of_work()};
    } else if (stroke.key == Key::erase || stroke.key == Key::backspace) {
        erase(board);
    } else if (stroke.key == Key::home) {
        board.camera.keeps_all_in_view = true;
    } else if (stroke.key == Key::page_up || stroke.key == Key::page_down) {
        board.camera.zoom_about(board.camera.area.GetCenter(),
                                stroke.key == Key::page_up ? 1.25F : 0.8F);
    } else if (stroke.key == Key::f2 && chosen != nullptr && can_rename(*chosen)) {
        type_name(board, *chosen);
    } else if (stroke.key == Key::enter && chosen != nullptr) {
        if (stroke.shift || chosen->inside.empty()) {
            type_formula(board, *chosen);
        } else {
            board.open(std::string(chosen->inside));
        }
    } else if (stroke.key >= Key::left && stroke.key <= Key::down) {
        nudge(board, stroke);
    }
}

void offer_actions(Board& board, const Hit& target, patcher::Point place) {
    const std::shared_ptr<const patcher::Diagram> diagram = board.diagram; // outlives any edit
    if (board.wire) {
        if (ImGui::MenuItem("Insert delay")) {
            insert_delay(board, *board.wire);
        }
        if (ImGui::MenuItem("Unwire", "Delete")) {
            erase(board);
        }
    } else if (board.selection.empty()) {
        offer_for_canvas(board, place);
    } else {
        if (const patcher::Block* block = board.chosen()) {
            if (target.kind == Hit::Kind::number && target.index < block->words.size() &&
                block->words[target.index].literal) {
                offer_for_number(board, *block, target.index);
            }
            offer_for_block(board, *block);
        }
        offer_for_selection(board);
    }
}

void type_number(Board& board, const patcher::Block& block, std::size_t word) {
    const std::size_t literal = *block.words[word].literal;
    const std::optional<std::size_t> port = block.words[word].port;
    const bool is_argument = port && block.ports[*port].literal == literal &&
                             block.ports[*port].kind == patcher::PortKind::argument;
    board.entry = Entry{
        is_argument ? "A number, or any expression" : "A number",
        patcher::number_text(block.literals[literal].value), box_of(block, block.words[word]).least,
        [&board, id = block.id, literal, port, is_argument](const std::string& text) {
            if (const std::optional<double> value = typed_number(text)) {
                board.document->set_number(board.path, id, literal, *value);
            } else if (is_argument) {
                board.document->set_argument(board.path, {id, *port}, text);
            } else {
                throw patcher::EditError("`" + text + "` is not a number");
            }
        }};
}

bool can_rename(const patcher::Block& block) {
    return block.kind != patcher::BlockKind::source && block.kind != patcher::BlockKind::inlet &&
           block.has_output;
}

void type_name(Board& board, const patcher::Block& block) {
    board.entry = Entry{"The block's name", block.name, block.position,
                        [&board, id = block.id](const std::string& text) {
                            const std::string name(patcher::trimmed(text));
                            board.document->rename(board.path, id, name);
                            board.select({name});
                        }};
}

void type_formula(Board& board, const patcher::Block& block) {
    if (!block.formula.empty()) {
        board.entry = Entry{"Each name in the formula is an input",
                            block.formula,
                            {block.position.x, body_top(block)},
                            [&board, id = block.id](const std::string& text) {
                                board.document->set_formula(board.path, id, text);
                            }};
    }
}

void insert_delay(Board& board, patcher::PortRef port) {
    board.attempt([&board, port = std::move(port)] {
        board.select({board.document->insert_delay(board.path, port)});
    });
}

void tidy(Board& board) {
    board.attempt([&] { board.document->tidy(board.path); });
    board.camera.keeps_all_in_view = true;
}

} // namespace rondo::ui
