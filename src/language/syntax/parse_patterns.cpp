#include "language/diagnostic.hpp"
#include "language/syntax/grammar.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

void declare_variables(const Pattern& pattern, SymbolTable& scope) {
    if (!pattern.name.empty() && !scope.try_emplace(pattern.name, scope.size()).second) {
        fail(pattern.span, fmt::format("two arguments are named `{}`", pattern.name));
    }
    for (const Pattern& part : pattern.parts) {
        declare_variables(part, scope);
    }
}

} // namespace

Clause Grammar::clause(const Span& span, std::vector<Pattern> patterns, const Expr* body) {
    SymbolTable variables;
    for (const Pattern& pattern : patterns) {
        declare_variables(pattern, variables);
    }
    return {span, std::move(patterns), std::move(variables), body};
}

Pattern Grammar::pattern() {
    const Nesting nesting(*this);
    const bool negative = tokens_.raw(1).kind == TokenKind::number && tokens_.accept("-");
    Pattern first = simple_pattern();
    first.number = negative ? -first.number : first.number;
    if (!tokens_.accept(":")) {
        return first;
    }
    Pattern both{PatternKind::cons, first.span};
    both.parts.push_back(std::move(first));
    both.parts.push_back(pattern());
    both.span = since(both.span);
    return both;
}

std::vector<Pattern> Grammar::patterns_until_closed(const Token& opener) {
    std::vector<Pattern> parts;
    for (bool more = !tokens_.peek().is("]"); more; more = tokens_.accept(",")) {
        parts.push_back(pattern());
    }
    tokens_.close(opener);
    return parts;
}

Pattern Grammar::simple_pattern() {
    const Token& token = tokens_.peek();
    if (tokens_.accept("_")) {
        return {PatternKind::anything, token.span};
    }
    if (!at_atom() || token.kind == TokenKind::text) {
        tokens_.fail_expecting("a name or a pattern");
    }
    tokens_.take();
    if (token.kind == TokenKind::number) {
        return {PatternKind::number, token.span, {}, number_of(token)};
    }
    if (token.kind == TokenKind::name) {
        Pattern named{PatternKind::anything, token.span};
        if (tokens_.accept("@")) {
            if (!tokens_.peek().is("(") && !tokens_.peek().is("[")) {
                tokens_.fail_expecting("a pattern in brackets");
            }
            named = simple_pattern();
            named.span = since(token.span);
        }
        named.name = token.spelling;
        return named;
    }
    std::vector<Pattern> parts = patterns_until_closed(token);
    if (token.is("(") && parts.size() == 1) {
        return std::move(parts[0]);
    }
    return {token.is("(") ? PatternKind::tuple : PatternKind::list, since(token.span),
            std::move(parts)};
}

} // namespace rondo
