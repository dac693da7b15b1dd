#include "language/diagnostic.hpp"
#include "language/syntax/grammar.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <charconv>
#include <optional>
#include <utility>

namespace rondo {
namespace {

constexpr int deepest_nesting = 1000;
constexpr int cons_strength = 5;
constexpr int sum_strength = 6;

enum class Grouping : std::uint8_t { left, right, none };

struct Fixity {
    int strength;
    Grouping grouping;

    [[nodiscard]] int of_right_operand() const {
        return strength + (grouping == Grouping::right ? 0 : 1);
    }
};

std::optional<Fixity> fixity_of(const Token& token) {
    if (token.is("`")) {
        return Fixity{7, Grouping::left};
    }
    if (token.kind != TokenKind::operation) {
        return std::nullopt;
    }
    const std::string_view op = token.spelling;
    if (op == "=<<") {
        return Fixity{1, Grouping::right};
    }
    if (op == "." || op == "!!" || op == "#") {
        return Fixity{9, op == "." ? Grouping::right : Grouping::left};
    }
    if (op == "^") {
        return Fixity{8, Grouping::right};
    }
    if (op == "*" || op == "/") {
        return Fixity{7, Grouping::left};
    }
    if (op == "+" || op == "-") {
        return Fixity{sum_strength, Grouping::left};
    }
    if (op == ":" || op == "++") {
        return Fixity{cons_strength, Grouping::right};
    }
    if (op == "&&" || op == "||") {
        return Fixity{op == "&&" ? 3 : 2, Grouping::right};
    }
    return op == "$" ? Fixity{0, Grouping::right} : Fixity{4, Grouping::none};
}

} // namespace

Grammar::Nesting::Nesting(Grammar& grammar) : depth_(grammar.depth_) {
    if (depth_ >= deepest_nesting) {
        fail(grammar.tokens_.raw().span,
             fmt::format("this is nested more than {} deep", deepest_nesting),
             "name some of its parts, or use a bracketed list");
    }
    ++depth_;
}

double Grammar::number_of(const Token& token) {
    double number = 0;
    const std::string plain = plain_text(token.spelling);
    if (std::from_chars(plain.data(), plain.data() + plain.size(), number).ec == std::errc()) {
        return number;
    }
    if (!token.span.source->is_series) {
        fail(token.span, "this number is beyond the range of a 64-bit float");
    }
    return 1; // only its sign is used
}

const Expr* Grammar::name(std::string_view text, const Span& span) {
    return add({.kind = ExprKind::name, .span = span, .name = text});
}

const Expr* Grammar::call(const Span& span, std::vector<const Expr*> parts) {
    return add({ExprKind::application, span, std::move(parts)});
}

const Expr* Grammar::function_of(const Span& span, std::vector<Pattern> patterns,
                                 const Expr* body) {
    syntax_.lambdas.push_back({{}, span, {clause(span, std::move(patterns), body)}});
    return add({.kind = ExprKind::lambda, .span = span, .lambda = &syntax_.lambdas.back()});
}

const Expr* Grammar::expression(int weakest) {
    const Nesting nesting(*this);
    const Span start = tokens_.peek().span;
    if (tokens_.accept("-")) {
        const Expr* negated = expression(std::max(weakest, sum_strength + 1));
        return operators_after(call(since(start), {name("_negate", start), negated}), start,
                               weakest);
    }
    return operators_after(operand(), start, weakest);
}

const Expr* Grammar::operators_after(const Expr* left, const Span& start, int weakest) {
    bool compared = false;
    while (const std::optional<Fixity> fixity = fixity_of(tokens_.peek())) {
        if (fixity->strength < weakest) {
            break;
        }
        if (at_section_end()) {
            if (weakest > 0) {
                fail_loose_section();
            }
            break;
        }
        if (fixity->grouping == Grouping::none && std::exchange(compared, true)) {
            fail(tokens_.peek().span, "comparisons do not chain", "write `a < b && b < c`");
        }
        const Expr* function = infix_operator();
        const Expr* right = expression(fixity->of_right_operand());
        left = call(since(start), {function, left, right});
    }
    return left;
}

void Grammar::fail_loose_section() const {
    fail(tokens_.peek().span,
         fmt::format("this `{}` is ambiguous in a section", tokens_.peek().span.text()),
         "a section's operand must bind tighter than its operator: `((a + b)*)`, `(*(a + b))`");
}

bool Grammar::at_section_end() const {
    return tokens_.raw(tokens_.raw().is("`") ? 3 : 1).is(")");
}

const Expr* Grammar::infix_operator() {
    const bool quoted = tokens_.accept("`");
    if (quoted && tokens_.peek().kind != TokenKind::name) {
        tokens_.fail_expecting("a name");
    }
    const Token& token = tokens_.take();
    if (quoted) {
        tokens_.expect("`");
    }
    return name(token.content, token.span);
}

const Expr* Grammar::operand() {
    const Span start = tokens_.peek().span;
    if (tokens_.peek().is("\\")) {
        return lambda(false);
    }
    if (tokens_.peek().is("if")) {
        return conditional();
    }
    if (!tokens_.accept("let")) {
        return application();
    }
    const Block* block = local_block();
    tokens_.expect("in");
    const Expr* body = expression();
    return add({.kind = ExprKind::block, .span = since(start), .parts = {body}, .block = block});
}

/// A `where` belongs to the equation, unless brackets hold it with the function.
const Expr* Grammar::lambda(bool takes_where) {
    const Nesting nesting(*this);
    const Span start = tokens_.take().span;
    std::vector<Pattern> patterns{simple_pattern()};
    while (at_atom() || tokens_.peek().is("_")) {
        patterns.push_back(simple_pattern());
    }
    tokens_.expect("->", "a function is written `\\a b -> a + b`");
    const Expr* body = takes_where ? with_where(expression()) : expression();
    return function_of(since(start), std::move(patterns), body);
}

const Expr* Grammar::conditional() {
    const Span start = tokens_.take().span;
    const Expr* condition = expression();
    tokens_.expect("then", tokens_.peek().is("=") ? "`==` compares" : "");
    const Expr* chosen = expression();
    tokens_.expect("else", "an `if` has a value either way: `if c then a else b`");
    const Expr* otherwise = expression();
    return add({ExprKind::conditional, since(start), {condition, chosen, otherwise}});
}

bool Grammar::at_atom() const {
    const Token& token = tokens_.peek();
    return token.kind == TokenKind::number || token.kind == TokenKind::text ||
           token.kind == TokenKind::name || token.is("(") || token.is("[");
}

const Expr* Grammar::application() {
    const Span start = tokens_.peek().span;
    std::vector<const Expr*> parts{atom()};
    while (at_atom()) {
        parts.push_back(atom());
    }
    if (tokens_.peek().is("\\") || tokens_.peek().is("if")) {
        parts.push_back(operand());
    }
    return parts.size() == 1 ? parts[0] : call(since(start), std::move(parts));
}

const Expr* Grammar::atom() {
    if (!at_atom()) {
        tokens_.fail_expecting("a value");
    }
    if (tokens_.peek().is("(")) {
        return parenthesised();
    }
    if (tokens_.peek().is("[")) {
        return bracketed();
    }
    const Token& token = tokens_.take();
    if (token.kind == TokenKind::number) {
        return add({.kind = ExprKind::number, .span = token.span, .number = number_of(token)});
    }
    if (token.kind == TokenKind::text) {
        return add({.kind = ExprKind::text, .span = token.span, .name = token.content});
    }
    return name(token.spelling, token.span);
}

const Expr* Grammar::parenthesised() {
    const Token& opener = tokens_.take();
    if (tokens_.peek().is(")")) {
        tokens_.fail_expecting("a value", "a call needs no brackets: `noise 0`, or just `freq`");
    }
    if (const std::optional<Fixity> fixity = fixity_of(tokens_.peek());
        fixity && (!tokens_.peek().is("-") || at_section_end())) {
        const Expr* function = infix_operator();
        if (tokens_.accept(")")) {
            return function;
        }
        const Expr* right = expression(fixity->of_right_operand());
        if (fixity_of(tokens_.peek())) {
            fail_loose_section();
        }
        tokens_.close(opener);
        return call(since(opener.span), {name("_flip", function->span), function, right});
    }
    std::vector<const Expr*> parts{tokens_.peek().is("\\") ? lambda(true)
                                                           : with_where(expression())};
    if (fixity_of(tokens_.peek())) {
        const Expr* function = infix_operator();
        tokens_.close(opener);
        return call(since(opener.span), {function, parts[0]});
    }
    while (tokens_.accept(",")) {
        parts.push_back(expression());
    }
    tokens_.close(opener);
    return parts.size() == 1 ? parts[0]
                             : add({ExprKind::tuple, since(opener.span), std::move(parts)});
}

/// `<-` is not a token, so that `a<-1` still compares.
bool Grammar::at_generator() const {
    std::size_t ahead = 0;
    for (int depth = 0; ahead == 0 || (depth > 0 && tokens_.raw(ahead).kind != TokenKind::end);
         ++ahead) {
        depth += tokens_.raw(ahead).is("(") ? 1 : tokens_.raw(ahead).is(")") ? -1 : 0;
    }
    const Token& less = tokens_.raw(ahead);
    const Token& minus = tokens_.raw(ahead + 1);
    return less.is("<") && minus.is("-") && less.span.end == minus.span.begin;
}

/// `[e | a <- s, c]` is `map (\a -> e) (filter (\a -> c) s)`, which also works on signals.
const Expr* Grammar::comprehension(const Expr* element, const Span& start) {
    const Nesting nesting(*this);
    if (!at_generator()) {
        const Expr* condition = expression();
        const Expr* kept = tokens_.accept(",") ? comprehension(element, start)
                                               : add({ExprKind::list, element->span, {element}});
        return add(
            {ExprKind::conditional, since(start), {condition, kept, add({ExprKind::list, start})}});
    }
    const Pattern shape = simple_pattern();
    tokens_.expect("<");
    tokens_.expect("-");
    const Expr* source = expression();
    const auto for_each = [&](std::string_view function, const Expr* body) {
        return call(since(start),
                    {name(function, start), function_of(shape.span, {shape}, body), source});
    };
    while (tokens_.accept(",")) {
        if (at_generator()) {
            return for_each("_concatMap", comprehension(element, start));
        }
        source = for_each("_select", expression());
    }
    return for_each("_map", element);
}

const Expr* Grammar::bracketed() {
    const Token& opener = tokens_.take();
    std::vector<const Expr*> parts;
    for (bool more = !tokens_.peek().is("]"); more; more = tokens_.accept(",")) {
        parts.push_back(expression());
    }
    if (parts.size() == 1 && tokens_.accept("|")) {
        const Expr* list = comprehension(parts[0], opener.span);
        tokens_.close(opener);
        return list;
    }
    if (parts.size() > 2 || !tokens_.accept("..")) {
        tokens_.close(opener);
        return add({ExprKind::list, since(opener.span), std::move(parts)});
    }
    const bool stepped = parts.size() == 2;
    const bool is_open = tokens_.peek().is("]");
    if (!is_open) {
        parts.push_back(expression());
    }
    tokens_.close(opener);
    const std::string_view range =
        stepped ? (is_open ? "_fromThen" : "_fromThenTo") : (is_open ? "_from" : "_fromTo");
    parts.insert(parts.begin(), name(range, opener.span));
    return call(since(opener.span), std::move(parts));
}

} // namespace rondo
