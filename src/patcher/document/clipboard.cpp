#include "patcher/diagram/loops.hpp"
#include "patcher/document/edits.hpp"
#include "patcher/layout/geometry.hpp"
#include "patcher/layout/layout.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

/// Its clauses, laid out for column 1, each with the comment at its end.
std::vector<std::string> clauses_of(const Parsed& parsed, const Equation& equation) {
    std::vector<std::string> clauses;
    for (Extent clause : equation.clauses) {
        if (parsed.after(clause.end).starts_line) {
            clause.end = line_at(parsed.source.text, clause.end).end;
        }
        clauses.push_back(
            shifted(trimmed(parsed.text(clause)), 1 - parsed.after(clause.begin).column, "\n"));
    }
    return clauses;
}

Draft read_clipboard(std::string_view text, ProgramKind kind) {
    try {
        Draft clip(without_positions(text), kind, {}, Positions(text));
        if (!clip.parsed().syntax.imports.empty()) {
            throw EditError("an `import` is not a block, so paste this into the text");
        }
        if (clip.scope().equations.empty()) {
            throw EditError("the clipboard holds no equations");
        }
        return clip;
    } catch (const ProgramError& error) {
        throw refusal("the clipboard does not hold equations", error);
    }
}

/// Renames what would clash with a name of `draft`, or hide one that it uses.
void make_names_fresh(Draft& clip, const Draft& draft) {
    if (const Equation* bare = clip.scope().find(result_id)) {
        const std::size_t begin = bare->clauses[0].begin;
        const std::string name = draft.fresh_name("pasted", &clip.parsed());
        clip.positions.rename({}, bare->id, name);
        clip.splice({{{begin, begin}, name + " = "}});
    }
    for (const Equation& equation : clip.scope().equations) {
        const std::string& name = equation.name;
        const NameKind kind = draft.scope().resolve(name).kind;
        const bool is_used = std::ranges::count(draft.parsed().tokens, name, &Token::spelling) > 0;
        const bool takes_over = name == "out" && !draft.scope().equations.empty();
        if (!name.empty() && ((is_used && kind != NameKind::nothing) || takes_over)) {
            respell(clip, name, draft.fresh_name(takes_over ? "out1" : name, &clip.parsed()));
        }
    }
}

/// With the positions that it came with, or else laid out.
Diagram placed_blocks(Draft& clip) {
    Diagram diagram = clip.view().diagram;
    bool is_all_placed = true;
    for (Block& block : diagram.blocks) {
        const std::optional<Point> position = clip.positions.find({}, block.id);
        is_all_placed = is_all_placed && (position || clip.scope().find(block.id) == nullptr);
        block.position = position.value_or(Point{});
        block.size = size_of(block);
    }
    if (!is_all_placed) {
        mark_feedback(diagram, std::vector<bool>(diagram.blocks.size()));
        lay_out(diagram);
    }
    diagram.wires.clear();
    std::erase_if(diagram.blocks,
                  [&](const Block& block) { return clip.scope().find(block.id) == nullptr; });
    return diagram;
}

} // namespace

std::string copy_blocks(Draft& draft, const Ids& blocks) {
    for (const std::string& id : blocks) {
        draft.name_block(id);
    }
    Ids chosen;
    for (const std::string& id : blocks) {
        const Equation* equation = draft.scope().find(draft.block(id).id);
        if (equation != nullptr) {
            chosen.push_back(equation->whole.empty() ? equation->id : equation->whole);
        }
    }
    std::string text;
    Positions positions;
    for (const Equation& equation : draft.scope().equations) {
        if (std::ranges::find(chosen, equation.id) != chosen.end()) {
            for (const std::string& clause : clauses_of(draft.parsed(), equation)) {
                text += clause + "\n";
            }
            if (const auto position = draft.positions.find(draft.scope().names, equation.id)) {
                positions.set({}, equation.id, *position);
            }
        }
    }
    return positions.appended_to(text);
}

Ids paste_equations(Draft& draft, std::string_view equations, Point position) {
    Draft clip = read_clipboard(equations, draft.parsed().kind());
    make_names_fresh(clip, draft);
    if (clip.scope().find("out") == nullptr) {
        ensure_output(draft, position);
    }
    for (const Equation& equation : clip.scope().equations) {
        if (!equation.whole.empty()) {
            continue;
        }
        // Inside a `where`, more may follow on the line, so a comment cannot come along.
        const std::vector<std::string> clauses = clauses_of(clip.parsed(), equation);
        for (std::size_t index = 0; index < clauses.size(); ++index) {
            draft.add_equation(draft.scope().owner == nullptr
                                   ? clauses[index]
                                   : clip.parsed().text(equation.clauses[index]));
        }
    }
    const Diagram diagram = placed_blocks(clip);
    const Point offset = position - box_of(diagram).least;
    Ids ids;
    for (const Block& block : diagram.blocks) {
        draft.place(block.id, block.position + offset);
        ids.push_back(block.id);
    }
    return ids;
}

} // namespace rondo::patcher
