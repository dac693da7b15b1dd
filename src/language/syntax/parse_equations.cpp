#include "language/diagnostic.hpp"
#include "language/syntax/grammar.hpp"
#include "language/syntax/parser.hpp"

#include <fmt/core.h>

#include <utility>

namespace rondo {
namespace {

constexpr std::size_t most_errors = 10;

/// Only these may be defined infix, so that `2*y = s` is an error and not a new meaning for `*`.
bool is_papers_operator(const Token& token) {
    const bool is_synonym = token.content != token.spelling;
    return token.is("#") || ((token.is("*") || token.is("+") || token.is("-")) && is_synonym);
}

void define(Block& block, std::string_view name, const Span& name_span, Clause clause) {
    const auto [entry, is_new] = block.scope.try_emplace(name, block.definitions.size());
    if (is_new) {
        block.definitions.push_back({name, name_span, {std::move(clause)}});
        return;
    }
    Definition& earlier = block.definitions[entry->second];
    const Clause& before = earlier.clauses.back();
    bool can_fail = before.has_guards();
    for (const Pattern& pattern : before.patterns) {
        can_fail = can_fail || pattern.kind != PatternKind::anything;
    }
    if (!can_fail || earlier.arity() != clause.patterns.size()) {
        throw ProgramError(Diagnostic{
            name_span,
            can_fail ? fmt::format("the clauses of `{}` take different numbers of arguments", name)
                     : fmt::format("`{}` is defined twice", name),
            can_fail ? "" : "an equation holds for all time, so give this one another name",
            {{earlier.name_span, "first defined here"}}});
    }
    earlier.clauses.push_back(std::move(clause));
}

} // namespace

void parse(const Source& source, Syntax& syntax) {
    if (source.text.find('\0') != std::string::npos) {
        fail({&source, 0, 0}, "this is not a text file",
             "a program is plain UTF-8 text; sound goes after --input, and MIDI after --midi");
    }
    Grammar(source, syntax).program();
}

void Grammar::program() {
    std::vector<Diagnostic> errors;
    while (tokens_.raw().kind != TokenKind::end && errors.size() < most_errors) {
        const Token* first = &tokens_.raw();
        try {
            top_level_item();
        } catch (const ProgramError& error) {
            errors.push_back(error.diagnostics().front());
            if (&tokens_.raw() == first) {
                tokens_.take();
            }
            tokens_.skip_to_next_line_at_margin();
        }
    }
    if (!errors.empty()) {
        throw ProgramError(std::move(errors));
    }
}

void Grammar::top_level_item() {
    tokens_.block_column = 0;
    tokens_.begin_equation();
    if (tokens_.accept(";")) {
        return;
    }
    if (tokens_.peek().kind == TokenKind::operation && !tokens_.peek().is("-")) {
        tokens_.fail_expecting("an equation", "a line that continues an equation is indented");
    }
    if (tokens_.accept("import")) {
        import_line();
    } else if (tokens_.at_equation()) {
        equation(syntax_.equations);
    } else {
        const Expr* bare = with_where(expression());
        if (tokens_.peek().kind == TokenKind::end || tokens_.peek().is(";")) {
            if (const Expr* earlier = std::exchange(syntax_.bare_expression, bare)) {
                throw ProgramError(
                    Diagnostic{bare->span,
                               "a program has one result, and this is a second bare expression",
                               "name it with `name = ...`, or indent it to continue the line above",
                               {{earlier->span, "the first is here"}}});
            }
        }
    }
    if (tokens_.peek().kind != TokenKind::end && !tokens_.accept(";")) {
        fail_at_leftover();
    }
}

void Grammar::import_line() {
    const Token& target = tokens_.peek();
    const bool is_quoted = target.kind == TokenKind::text;
    if ((!is_quoted && target.kind != TokenKind::name) || tokens_.raw(1).is(".") ||
        tokens_.raw(1).is("/")) {
        tokens_.fail_expecting("a file in quotes, or a shipped instrument's name",
                               "write `import \"mine.rondo\"` or `import reverb`");
    }
    Import import{tokens_.take().span, target.content};
    if (tokens_.peek().kind == TokenKind::name && tokens_.peek().spelling == "as") {
        tokens_.take();
        if (tokens_.peek().kind != TokenKind::name) {
            tokens_.fail_expecting("a name for the import", "write `import pluck as bass`");
        }
        import.alias = tokens_.take().spelling;
    }
    if (tokens_.peek().is("(")) {
        const Token& opener = tokens_.take();
        for (bool more = true; more; more = tokens_.accept(",")) {
            if (tokens_.peek().kind != TokenKind::name) {
                tokens_.fail_expecting("a name to import");
            }
            import.names.push_back(tokens_.take().span);
        }
        tokens_.close(opener);
    }
    syntax_.imports.push_back(std::move(import));
}

void Grammar::fail_at_leftover() const {
    const Token& token = tokens_.peek();
    std::string hint;
    if (token.is("=")) {
        hint = "an equation starts in the first column or after `;`, and `==` compares";
    } else if (token.is(",")) {
        hint = "a decimal point is `.`, and a stereo pair needs brackets: `(l, r)`";
    } else if (token.is("..")) {
        hint = "a range goes in square brackets: `[1..8]`";
    } else if (token.is("->")) {
        hint = "a function is written `\\a -> e`; Rondo has clauses and guards, but no `case`";
    } else if (token.is(")") || token.is("]") || token.is("}")) {
        fail(token.span, fmt::format("this `{}` closes nothing", token.spelling));
    }
    fail(token.span, fmt::format("unexpected `{}`", token.span.text()), hint);
}

void Grammar::equation(Block& block) {
    const Span start = tokens_.peek().span;
    if (!tokens_.raw().is("(") && is_papers_operator(tokens_.raw(1))) {
        infix_equation(block, simple_pattern());
        return;
    }
    const bool names_operator = tokens_.raw().is("(") &&
                                tokens_.raw(1).kind == TokenKind::operation &&
                                tokens_.raw(2).is(")");
    if (!names_operator && (tokens_.peek().kind != TokenKind::name || tokens_.raw(1).is(":") ||
                            tokens_.raw(1).is("@"))) {
        pattern_equation(block);
        return;
    }
    const Token& head = tokens_.raw(names_operator ? 1 : 0);
    for (int taken = 0; taken < (names_operator ? 3 : 1); ++taken) {
        tokens_.take();
    }
    const bool is_of_x = !names_operator && tokens_.raw().is("(") && tokens_.raw(2).is(")") &&
                         tokens_.raw(1).spelling == "x" && tokens_.raw(3).is("=");
    std::vector<Pattern> patterns;
    while (!tokens_.peek().is("=") && !tokens_.peek().is("|")) {
        if (tokens_.peek().kind == TokenKind::end || tokens_.peek().kind == TokenKind::operation) {
            tokens_.fail_expecting("`=`", "the left of an equation is a name and its arguments");
        }
        patterns.push_back(simple_pattern());
    }
    const Expr* body = right_hand_side();
    define(block, head.content, head.span, clause(since(start), std::move(patterns), body));
    Definition& defined = block.definitions[block.scope.at(head.content)];
    defined.is_generating_function = is_of_x && defined.clauses.size() == 1;
}

void Grammar::infix_equation(Block& block, const Pattern& left) {
    std::vector<Pattern> patterns{left};
    const Span start = patterns.front().span;
    const Token& head = tokens_.take();
    patterns.push_back(simple_pattern());
    const Expr* body = right_hand_side();
    define(block, head.content, head.span, clause(since(start), std::move(patterns), body));
}

/// `(a, b) = e` is `whole = e; a = (\(a, b) -> a) whole; b = ...`.
void Grammar::pattern_equation(Block& block) {
    const Pattern shape = pattern();
    if (is_papers_operator(tokens_.peek())) {
        infix_equation(block, shape);
        return;
    }
    const Expr* body = right_hand_side();
    const Span span = since(shape.span);
    const std::string_view whole = shape.span.text(); // no name is spelled like this
    const SymbolTable variables = clause(span, {shape}, body).variables;
    if (variables.empty()) {
        fail(shape.span, "this equation defines no name", "`==` compares");
    }
    define(block, whole, shape.span, clause(span, {}, body));
    std::vector<std::string_view> names(variables.size());
    for (const auto& [variable, slot] : variables) {
        names[slot] = variable;
    }
    for (const std::string_view variable : names) {
        const Expr* pick = function_of(shape.span, {shape}, name(variable, shape.span));
        define(block, variable, shape.span,
               clause(span, {}, call(shape.span, {pick, name(whole, body->span)})));
    }
}

const Expr* Grammar::right_hand_side() {
    if (tokens_.peek().is("|")) {
        return with_where(guards());
    }
    tokens_.expect("=");
    return with_where(expression());
}

const Expr* Grammar::guards() {
    const Nesting nesting(*this);
    if (!tokens_.accept("|")) {
        return add({ExprKind::next_clause, tokens_.last().span});
    }
    const Expr* condition = expression();
    tokens_.expect("=");
    const Expr* chosen = expression();
    return add({ExprKind::conditional, since(condition->span), {condition, chosen, guards()}});
}

const Expr* Grammar::with_where(const Expr* body) {
    if (!tokens_.accept("where")) {
        return body;
    }
    const Block* block = local_block();
    return add({.kind = ExprKind::block, .span = body->span, .parts = {body}, .block = block});
}

const Block* Grammar::local_block() {
    const Nesting nesting(*this);
    Block& block = syntax_.blocks.emplace_back();
    const Token& first = tokens_.peek();
    if (first.kind == TokenKind::end) {
        tokens_.fail_expecting("an equation", "the equations of a block are indented");
    }
    const int outer_column = tokens_.block_column;
    const bool braced = tokens_.accept("{");
    tokens_.block_column = tokens_.raw().column;
    const auto goes_on = [&] {
        bool separated = false;
        while (tokens_.accept(";")) {
            separated = true;
        }
        const Token& next = tokens_.raw();
        if (!next.starts_line || next.is("}")) {
            return separated && tokens_.at_equation();
        }
        return (braced || next.column > std::max(outer_column, tokens_.margin)) &&
               tokens_.at_equation();
    };
    for (bool more = true; more; more = goes_on()) {
        tokens_.begin_equation();
        equation(block);
    }
    tokens_.block_column = outer_column;
    if (braced) {
        tokens_.close(first);
    } else if (tokens_.last().is(";")) {
        tokens_.put_back(); // it separates the enclosing equation from what follows
    }
    return &block;
}

} // namespace rondo
