#include "patcher/diagram/occurrences.hpp"
#include "patcher/document/dragging.hpp"
#include "patcher/document/edits.hpp"
#include "patcher/document/knob_setting.hpp"
#include "patcher/layout/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace rondo::patcher {
namespace {

/// What the user has typed, if it is one expression.
struct Typed {
    std::string text;
    int strength = 0;
    bool has_where = false;
};

/// `column` is where it will start, which matters to the layout of a `where` on its first line.
Typed read_expression(std::string_view typed, const Parsed& into, int column = 1) {
    std::string text(trimmed(typed));
    if (text.empty()) {
        throw EditError("a formula cannot be empty");
    }
    try {
        const Parsed parsed(fmt::format("{:{}}{}", "f = ", std::max(column - 1, 4), text),
                            into.kind());
        const std::vector<Equation> equations = parsed.equations();
        if (equations.size() != 1 || !parsed.syntax.imports.empty()) {
            throw EditError("a formula is one expression; further equations go after `where`");
        }
        // A comment at its end would swallow what follows on the line.
        const Equation& equation = equations[0];
        const bool is_bracketed = parsed.extent_of(*equation.body) != equation.right;
        return {shifted(parsed.text(equation.right), 0, line_ending(into.source.text)),
                is_bracketed ? atom_strength : parsed.strength_of(*equation.body),
                equation.locals != nullptr};
    } catch (const ProgramError& error) {
        throw refusal("the formula does not parse", error);
    }
}

void fill(Draft& draft, const Equation& equation, Slot slot, std::string_view expression,
          bool is_whole_equation) {
    const Parsed& parsed = draft.parsed();
    Typed typed = read_expression(expression, parsed, parsed.after(slot.extent.begin).column);
    // Its further lines must lie deeper than the equation's first.
    const int depth = parsed.after(equation.clauses[0].begin).column;
    const std::size_t second = next_line(typed.text, 0);
    if (second < typed.text.size() &&
        typed.text.find_first_not_of(' ', second) < second + static_cast<std::size_t>(depth)) {
        typed.text = shifted(typed.text, depth - 1, line_ending(draft.text()));
    }
    const bool ends_line = parsed.after(slot.extent.end).starts_line;
    if (typed.has_where && !(is_whole_equation && ends_line)) {
        slot.strength = atom_strength;
    }
    draft.splice({filling(slot, typed.text, typed.strength)});
}

/// Gives each name that means nothing a number, so that a new formula is no error.
void bind_unknown_names(Draft& draft, const std::string& id) {
    const Equation* equation = draft.scope().find(id);
    if (equation == nullptr) {
        return;
    }
    for (const Port& port : draft.block(id).ports) {
        if (port.is_undefined &&
            !occurrences_in(draft.scope(), *draft.scope().find(id)).binds(port.name)) {
            draft.add_equation(fmt::format("{} = {}", port.name, port.initial),
                               draft.scope().find(id));
        }
    }
}

bool is_name(const std::string& text) {
    const Source source{"name", text};
    const std::vector<Token> tokens = tokenize(source);
    return tokens[0].kind == TokenKind::name && tokens[0].spelling == text;
}

/// Refuses a name that would change what any other means.
void refuse_bad_name(const Draft& draft, const std::string& old_name, const std::string& name) {
    if (!is_name(name)) {
        throw EditError(
            fmt::format("`{}` cannot be a name: use letters, and then digits too", name));
    }
    const Scope& scope = draft.scope();
    std::vector<Occurrences> all;
    all.reserve(scope.equations.size() + 1);
    for (const Equation& equation : scope.equations) {
        all.push_back(occurrences_in(scope, equation));
    }
    if (scope.owner != nullptr) {
        all.push_back(occurrences_in(scope, *scope.owner->core));
    }
    const bool has_meaning = scope.resolve(name).kind != NameKind::nothing;
    const bool clashes = std::ranges::any_of(all, [&](const Occurrences& uses) {
        return (has_meaning && uses.reads(name)) ||
               (uses.binds(name) && (old_name.empty() || uses.reads(old_name)));
    });
    if (clashes || scope.find(name) != nullptr || scope.has_argument(name)) {
        throw EditError(fmt::format("the name `{}` is in use", name));
    }
}

Ids add_names(Draft& draft, std::string_view names, Point position) {
    Ids ids;
    while (!names.empty()) {
        ids.emplace_back(names.substr(0, names.find(' ')));
        names.remove_prefix(std::min(names.size(), ids.back().size() + 1));
        if (draft.view().diagram.find(ids.back()) == nullptr) {
            draft.place(ids.back(), position);
            position.y += title_height + 16;
        }
    }
    return ids;
}

const Literal& literal_in(Draft& draft, const std::string& block, std::size_t literal) {
    const Block& owner = draft.block(block);
    if (literal >= owner.literals.size()) {
        throw EditError(fmt::format("`{}` has no such number", owner.title));
    }
    return owner.literals[literal];
}

} // namespace

void ensure_output(Draft& draft, Point beside) {
    if (draft.scope().owner == nullptr && draft.scope().equations.empty()) {
        draft.add_equation("out = 0");
        draft.place("out", beside + Point{380, 0});
    }
}

Ids add_entry(Draft& draft, const PaletteEntry& entry, Point position) {
    if (entry.kind == EntryKind::output) {
        const Equation* result = draft.scope().result();
        if (result != nullptr && result->id == result_id) {
            return {result->id};
        }
        if (draft.scope().find("out") == nullptr) {
            const bool is_heard =
                result != nullptr && result->arity() == 0 && !result->name.empty();
            draft.add_equation("out = " + (is_heard ? result->name : "0"));
        }
        draft.place("out", position);
        return {"out"};
    }
    ensure_output(draft, position);
    if (entry.kind == EntryKind::names) {
        return add_names(draft, entry.expression, position);
    }
    const Typed typed = read_expression(entry.expression, draft.parsed());
    const Parsed words(typed.text, draft.parsed().kind());
    const std::string name = draft.fresh_name(entry.stem, &words);
    draft.add_equation(entry.kind != EntryKind::knob ? fmt::format("{} = {}", name, typed.text)
                       : entry.stem == "knob"
                           ? fmt::format("{0} = param \"{0}\" 0.5 0 1", name)
                           : fmt::format("{0} = {1} \"{0}\" {2}", name, entry.stem, typed.text));
    bind_unknown_names(draft, name);
    draft.place(name, position);
    return {name};
}

Ids add_reader(Draft& draft, const PaletteEntry& entry, Point position, const std::string& from) {
    Ids ids = add_entry(draft, entry, position);
    const Block& added = draft.block(ids[0]);
    const auto port = likeliest_port(added, draft.block(from));
    if (port && std::ranges::count(added.ports, from, &Port::source) == 0) {
        connect(draft, from, {ids[0], *port});
    }
    return ids;
}

Ids add_source(Draft& draft, const PaletteEntry& entry, Point output, const PortRef& to) {
    Ids ids = add_entry(draft, entry, output);
    if (entry.kind != EntryKind::names) {
        const Point size = size_of(draft.block(ids[0]));
        draft.place(ids[0], output - Point{size.x, size.y / 2});
    }
    connect(draft, ids[0], to);
    return ids;
}

namespace {

void put_step(Draft& draft, const Block& knob, double value) {
    const Literal& old = knob.literals[0];
    if (value != std::floor(value) || value < 0 || value > old.highest) {
        throw EditError(fmt::format("`{}` takes one of {}", knob.knob, fmt::join(old.words, ", ")));
    }
    if (value != old.value && old.slot.extent.size() > 0) {
        draft.splice({filling(old.slot, number_text(value))});
    } else if (value != old.value) {
        draft.splice({{{0, draft.text().size()},
                       with_knob_set(draft.text(), knob.knob, value, KnobPlace::comment,
                                     text_at(old, value))}});
    }
}

} // namespace

void put_number(Draft& draft, const std::string& block, std::size_t literal, double value) {
    const Literal& old = literal_in(draft, block, literal);
    if (!std::isfinite(value)) {
        throw EditError("a number must be finite");
    }
    if (!old.words.empty()) {
        put_step(draft, draft.block(block), value);
        return;
    }
    if (const Block& knob = draft.block(block); knob.kind == BlockKind::knob) {
        const auto number = [&](std::size_t index) {
            return index == literal ? value : knob.literals[index].value;
        };
        if (number(0) < number(1) || number(0) > number(2)) {
            throw EditError(fmt::format(
                "{} is outside the range of `{}`, {} to {}; edit its formula to widen that",
                number(0), knob.knob, number(1), number(2)));
        }
    }
    if (value != old.value) {
        draft.splice({filling(old.slot, number_text(value))});
    }
}

std::string put_knob(Draft& draft, const std::string& block, std::size_t literal) {
    const Literal& old = literal_in(draft, block, literal);
    if (old.is_constant || draft.block(block).kind == BlockKind::knob ||
        draft.parsed().kind() == ProgramKind::series) {
        throw EditError("this number must be a constant, so it cannot be a knob");
    }
    std::string name = draft.fresh_name(old.label.size() > 1 ? old.label : "knob");
    const auto argument = [](double value) {
        return filling({{}, atom_strength}, number_text(value)).text;
    };
    draft.splice({filling(old.slot, name)});
    draft.add_equation(fmt::format("{0} = param \"{0}\" {1} {2} {3}", name, argument(old.value),
                                   argument(old.lowest), argument(old.highest)));
    return name;
}

bool put_passing_knob(Draft& draft, const std::string& block, std::size_t literal,
                      std::string_view knob) {
    const Literal& number = literal_in(draft, block, literal);
    const Block& owner = draft.block(block);
    const bool is_knob = owner.kind == BlockKind::knob;
    if (number.is_constant || draft.parsed().kind() == ProgramKind::series ||
        (is_knob && literal > 0)) {
        return false;
    }
    std::string param = fmt::format("param \"{}\" ({}) ({}) ({})", knob, number.value,
                                    number.lowest, number.highest);
    if (!number.words.empty()) {
        param = fmt::format("round ({})", param);
    }
    // A knob stays in the program, so that its control does not vanish meanwhile.
    draft.splice({is_knob ? filling(*draft.part(block).formula,
                                    fmt::format("0*{} + {}", owner.formula, param), 0)
                          : filling(number.slot, param, call_strength)});
    return true;
}

void put_argument(Draft& draft, const PortRef& port, std::string_view expression) {
    const Port& argument = draft.port(port);
    if (argument.kind != PortKind::argument) {
        throw EditError(fmt::format("`{}` is part of a formula, so edit that", argument.label));
    }
    fill(draft, *draft.part(port.block).equation, *argument.slot, expression, false);
}

void put_formula(Draft& draft, const std::string& block, std::string_view formula) {
    const Part& part = draft.part(block);
    const Block& old = draft.block(block);
    if (!part.formula) {
        throw EditError(fmt::format("`{}` has no one formula; edit it in the text", old.title));
    }
    if (formula != old.formula) {
        const bool is_equation = !part.slot && part.equation != draft.scope().owner;
        fill(draft, *part.equation, *part.formula, formula, is_equation);
        bind_unknown_names(draft, old.id);
    }
}

void respell(Draft& draft, const std::string& name, const std::string& new_name) {
    const Scope& scope = draft.scope();
    std::vector<Splice> splices;
    const auto respell_uses = [&](const Occurrences& uses) {
        for (const Occurrence& use : uses.names) {
            if (use.name == name) {
                splices.push_back({use.extent, new_name});
            }
        }
    };
    for (const Equation& equation : scope.equations) {
        respell_uses(occurrences_in(scope, equation));
    }
    if (scope.owner != nullptr) {
        respell_uses(occurrences_in(scope, *scope.owner->core));
    }
    const Equation& equation = *scope.find(name);
    for (const Extent clause : equation.clauses) {
        const Token* token = &draft.parsed().after(clause.begin);
        while (token->content != name || token->kind == TokenKind::text) {
            ++token;
        }
        splices.push_back({extent_of(token->span), new_name});
    }
    if (draft.block(name).kind == BlockKind::knob && draft.block(name).knob == name) {
        splices.push_back(
            {extent_of(equation.core->parts[1]->span), fmt::format("\"{}\"", new_name)});
        for (const Extent setting : settings_of_knob(draft.parsed().source, name)) {
            splices.push_back({setting, new_name});
        }
    }
    draft.positions.rename(scope.names, name, new_name);
    draft.splice(std::move(splices));
}

void rename_block(Draft& draft, const std::string& block, const std::string& name) {
    const Block& old = draft.block(block);
    const Part& part = draft.part(block);
    const bool is_bare = draft.scope().owner == nullptr && old.id == result_id;
    if (name == old.name) {
        return;
    }
    if (!part.slot && !is_bare && (part.equation == nullptr || old.name.empty())) {
        throw EditError(
            fmt::format("`{}` gets its name elsewhere, so it cannot be renamed here", old.title));
    }
    refuse_bad_name(draft, old.name, name);
    const bool was_heard = is_bare || (old.role == Role::result && old.name == "out");
    if (part.slot) {
        draft.name_block(block, name);
    } else if (is_bare) {
        draft.positions.rename({}, old.id, name);
        draft.splice({{{old.extent.begin, old.extent.begin}, name + " = "}});
    } else {
        respell(draft, old.name, name);
    }
    if (was_heard && draft.scope().result()->id != name && draft.scope().find("out") == nullptr) {
        draft.add_equation("out = " + name);
    }
}

} // namespace rondo::patcher
