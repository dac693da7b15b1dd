#include "patcher/document/draft.hpp"

#include "patcher/diagram/occurrences.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace rondo::patcher {
namespace {

std::string spaces(int count) {
    std::string blank(static_cast<std::size_t>(count), ' ');
    return blank;
}

Splice addition_to_program(const std::string& text, const Parsed& parsed,
                           std::string_view equation) {
    const std::string_view ending = line_ending(text);
    // A program may be indented as a whole.
    const int indent = std::max(parsed.tokens.front().column - 1, 0);
    const bool is_at_margin = line_at(text, text.size()).size() == 0;
    return {{text.size(), text.size()},
            fmt::format("{}{}{}{}", is_at_margin ? "" : ending, spaces(indent),
                        shifted(equation, indent, ending), ending)};
}

std::vector<Splice> addition_to_where(const Parsed& parsed, const Equation& owner,
                                      std::string_view equation) {
    const std::string& text = parsed.source.text;
    const std::string_view ending = line_ending(text);
    const std::size_t end = owner.right.end;
    const bool ends_line = parsed.after(end).starts_line;
    const bool is_short = equation.find_first_of("\r\n") == std::string_view::npos &&
                          equation.find(" where") == std::string_view::npos;
    const auto on_new_line = [&](int indent, std::string_view lines) {
        return fmt::format("{}{}{}", ending, spaces(indent), shifted(lines, indent, ending));
    };
    const int own_indent = parsed.after(owner.clauses[0].begin).column + 1;
    if (owner.locals == nullptr) {
        const std::string first =
            is_short ? fmt::format(" {}", equation) : on_new_line(own_indent, equation);
        // Without braces it would take the equations that follow on its line.
        return {{{end, end}, ends_line ? " where" + first : fmt::format(" where {{{} }}", first)}};
    }
    const std::vector<Equation> locals = parsed.equations_of(*owner.locals);
    const Token& first = parsed.after(locals.front().clauses[0].begin);
    const std::size_t last = parsed.extent_of(*owner.locals).end;
    const bool fits_line = line_at(text, last).size() + equation.size() < 96;
    if (!first.starts_line && is_short && fits_line && locals.back().locals == nullptr) {
        return {{{last, last}, fmt::format("; {}", equation)}};
    }
    const std::size_t at = parsed.after(last).starts_line ? line_at(text, last).end : last;
    const Token& opener = parsed.before(first.span.begin);
    if (ends_line && opener.is("where") && line_at(text, opener.span.begin).end >= last) {
        // A `where` that outgrows its line goes under its equation.
        return {{{opener.span.end, first.span.begin}, on_new_line(own_indent, "")},
                {{at, at}, on_new_line(own_indent, equation)}};
    }
    return {{{at, at}, on_new_line(first.column - 1, equation)}};
}

/// The further lines of a `where` are laid out by its first equation, so they move as that does.
void keep_alignment(const Parsed& parsed, std::vector<Splice>& splices) {
    const std::string& text = parsed.source.text;
    const std::vector<Splice> asked = splices;
    const auto is_touched = [&](std::size_t at) {
        return std::ranges::any_of(
            splices, [&](const Splice& splice) { return splice.extent.holds({at, at}); });
    };
    for (const rondo::Block& block : parsed.syntax.blocks) {
        const Extent extent = parsed.extent_of(block);
        const Extent line = line_at(text, extent.begin);
        if (extent.end <= line.end) {
            continue;
        }
        std::vector<Splice> earlier = asked;
        std::erase_if(earlier,
                      [&](const Splice& splice) { return splice.extent.end >= extent.begin; });
        const std::string start = spliced(text.substr(0, extent.begin), earlier);
        const auto shift = static_cast<int>(line_at(start, start.size()).size()) -
                           static_cast<int>(extent.begin - line.begin);
        for (const Token* token = &parsed.after(line.end);
             shift != 0 && token->kind != TokenKind::end && token->span.begin < extent.end;
             ++token) {
            const std::size_t at = line_at(text, token->span.begin).begin;
            if (token->starts_line && token->column > 1 && !is_touched(at)) {
                splices.push_back(
                    {{at, token->span.begin}, spaces(std::max(token->column - 1 + shift, 1))});
            }
        }
    }
}

std::string stem_for(const Block& block) {
    switch (block.kind) {
    case BlockKind::sum:
        return "sum";
    case BlockKind::product:
        return "product";
    case BlockKind::delay:
        return "z";
    case BlockKind::call:
        return block.title;
    default:
        return "part";
    }
}

} // namespace

EditError refusal(std::string_view what, const ProgramError& error) {
    const Diagnostic& first = error.diagnostics().front();
    return EditError{
        fmt::format("{}: {}{}{}", what, first.message, first.hint.empty() ? "" : "; ", first.hint)};
}

Draft::Draft(std::string text, ProgramKind kind, Path path, Positions places)
    : positions(std::move(places)), path_(std::move(path)) {
    load(std::move(text), kind);
}

void Draft::load(std::string text, ProgramKind kind) {
    program_ = std::make_shared<Parsed>(std::move(text), kind);
    Path found = path_;
    scopes_.push_back(scope_at(program_, found));
    has_view_ = false;
    if (found != path_) {
        throw EditError(fmt::format("there is no block `{}` to edit inside", path_[found.size()]));
    }
}

const View& Draft::view() {
    if (!has_view_) {
        views_.push_back(view_of(scopes_.back(), positions.ids_in(scope().names)));
        has_view_ = true;
    }
    return views_.back();
}

std::size_t Draft::place_of(std::string id) {
    for (const auto& [old_id, name] : named_) {
        if (lies_in(id, old_id)) {
            id.replace(0, old_id.size(), name);
        }
    }
    const Diagram& diagram = view().diagram;
    const Block* found = diagram.find(id);
    if (found == nullptr) {
        throw EditError(fmt::format("there is no block `{}`", id));
    }
    return static_cast<std::size_t>(found - diagram.blocks.data());
}

const Block& Draft::block(const std::string& id) {
    return view().diagram.blocks[place_of(id)];
}

const Part& Draft::part(const std::string& id) {
    return view().parts[place_of(id)];
}

const Port& Draft::port(const PortRef& ref) {
    const Block& owner = block(ref.block);
    if (ref.port >= owner.ports.size()) {
        throw EditError(fmt::format("`{}` has no such input", owner.title));
    }
    return owner.ports[ref.port];
}

void Draft::splice(std::vector<Splice> splices) {
    keep_alignment(*program_, splices);
    try {
        load(spliced(text(), std::move(splices)), program_->kind());
    } catch (const ProgramError& error) {
        throw refusal("this change is best made in the text, since it would not parse", error);
    }
}

void Draft::own_the_scope() {
    for (std::size_t depth = 1; depth <= path_.size(); ++depth) {
        Path start(path_.begin(), path_.begin() + static_cast<std::ptrdiff_t>(depth));
        const ScopePtr step = scope_at(program_, start);
        if (!step->is_library) {
            continue;
        }
        const Equation& function = *step->owner;
        for (const Occurrence& use : occurrences_in(*step->outer, function).names) {
            const auto own = program_->syntax.equations.scope.find(use.name);
            if (own != program_->syntax.equations.scope.end() &&
                program_->syntax.equations.definitions[own->second].arity() == 0) {
                throw EditError(fmt::format("a copy of `{}` would read your `{}` and not the "
                                            "library's, so rename yours first",
                                            function.name, use.name));
            }
        }
        splice({addition_to_program(text(), *program_, step->parsed->text(function.clauses[0]))});
    }
}

std::string Draft::fresh_name(std::string_view stem, const Parsed* also) const {
    std::unordered_set<std::string_view> used{"where", "if", "then", "else", "let", "in", "import"};
    for (const Parsed* one : {program_.get(), also}) {
        for (std::size_t index = 0; one != nullptr && index < one->tokens.size(); ++index) {
            used.insert(one->tokens[index].content); // a knob may have that name
        }
    }
    std::string name(stem);
    stem = stem.substr(0, stem.find_last_not_of("0123456789") + 1);
    for (int number = 1;; ++number) {
        const Resolution meaning = scope().resolve(name);
        if (!used.contains(name) && meaning.kind != NameKind::library && meaning.doc == nullptr) {
            return name;
        }
        name = fmt::format("{}{}", stem, number);
    }
}

void Draft::add_equation(std::string_view equation, const Equation* owner) {
    splice(owner == nullptr ? std::vector{addition_to_program(text(), parsed(), equation)}
                            : addition_to_where(parsed(), *owner, equation));
}

void Draft::erase_equation(const std::string& id) {
    while (const Equation* equation = scope().find(id)) {
        erase_clause(equation->clauses.back(), scope().owner);
    }
    positions.erase_with_inside(scope().names, id);
}

void Draft::erase_clause(Extent clause, const Equation* owner) {
    const Token& previous = parsed().before(clause.begin);
    const Token& next = parsed().after(clause.end);
    const bool is_first = previous.is("where") || previous.is("{");
    const bool is_last = owner != nullptr && (clause.end == owner->right.end || next.is("}"));
    Extent gone = clause;
    if (is_first && is_last) {
        gone = {parsed().with_brackets(*owner->core).end, owner->right.end};
    } else if (next.is(";") && !is_last) {
        const Token& following = parsed().after(next.span.end);
        gone.end = following.starts_line ? next.span.end : following.span.begin;
    } else if (previous.is(";") && !parsed().after(clause.begin).starts_line) {
        gone.begin = previous.span.begin;
    } else if (parsed().after(clause.begin).starts_line && next.starts_line) {
        gone = {line_at(text(), clause.begin).begin, next_line(text(), clause.end)};
    } else if (previous.is("where")) {
        gone.begin = previous.span.end;
    }
    splice({{gone, ""}});
}

std::string Draft::name_block(const std::string& id, std::string name) {
    const Block& unnamed = block(id);
    const std::optional<Slot> slot = part(id).slot;
    if (!slot) {
        return unnamed.id;
    }
    name = name.empty() ? fresh_name(stem_for(unnamed)) : name;
    const std::string equation = fmt::format("{} = {}", name, parsed().text(unnamed.extent));
    positions.rename(scope().names, unnamed.id, name);
    named_.emplace_back(unnamed.id, name);
    splice({filling(*slot, name)});
    add_equation(equation);
    return name;
}

void Draft::place(const std::string& id, Point position) {
    positions.set(scope().names, id, position);
    has_view_ = has_view_ && views_.back().diagram.find(id) != nullptr;
}

std::string Draft::finished() {
    for (const std::string& id : positions.ids_in(scope().names)) {
        if (view().diagram.find(id) == nullptr) {
            positions.erase(scope().names, id);
        }
    }
    return positions.appended_to(text());
}

} // namespace rondo::patcher
