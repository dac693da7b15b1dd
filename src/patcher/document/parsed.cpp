#include "patcher/document/parsed.hpp"

#include "language/syntax/parser.hpp"
#include "reading/plain_text.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

bool is_where(const Expr& expr) {
    return expr.kind == ExprKind::block && expr.span.begin == expr.parts[0]->span.begin;
}

/// What the parser makes of one. Its span stops short of the closing bracket.
bool is_comprehension(const Expr& expr) {
    return expr.kind == ExprKind::conditional ||
           (expr.kind == ExprKind::application &&
            (expr.parts[0]->name == "_map" || expr.parts[0]->name == "_concatMap"));
}

/// 0 for those that a diagram never takes apart, so that they and their operands get brackets.
int operator_strength(std::string_view spelling) {
    if (spelling == "*" || spelling == "/") {
        return 7;
    }
    if (spelling == "+" || spelling == "-") {
        return 6;
    }
    return spelling == ":" || spelling == "++" ? 5 : 0;
}

} // namespace

Parsed::Parsed(std::string text, ProgramKind kind)
    : source{"patch", std::move(text), false, kind == ProgramKind::series} {
    parse(source, syntax);
    tokens = tokenize(source);
    docs = read_documentation(source).functions;
}

const Token& Parsed::after(std::size_t offset) const {
    return *std::partition_point(tokens.begin(), tokens.end() - 1,
                                 [&](const Token& token) { return token.span.begin < offset; });
}

const Token& Parsed::before(std::size_t offset) const {
    const Token* next = &after(offset);
    return next == tokens.data() ? tokens.back() : next[-1];
}

Extent Parsed::extent_of(const Expr& expr) const {
    if (is_comprehension(expr) && after(expr.span.begin).is("[") && after(expr.span.end).is("]")) {
        return {expr.span.begin, after(expr.span.end).span.end};
    }
    if (!is_where(expr)) {
        return patcher::extent_of(expr.span);
    }
    Extent extent = with_brackets(*expr.parts[0]);
    const bool is_braced = after(after(extent.end).span.end).is("{");
    extent.end = extent_of(*expr.block).end;
    while (is_braced && after(extent.end).is(";")) {
        extent.end = after(extent.end).span.end;
    }
    extent.end = is_braced ? after(extent.end).span.end : extent.end;
    return extent;
}

Extent Parsed::extent_of(const rondo::Block& block) const {
    Extent extent = extent_of(block.definitions.front().clauses.front());
    for (const Definition& definition : block.definitions) {
        extent.end = std::max<std::size_t>(extent.end, definition.clauses.back().span.end);
    }
    return extent;
}

Extent Parsed::extent_of(const Clause& clause) const {
    Extent extent = patcher::extent_of(clause.span);
    while (before(extent.begin).is("(")) {
        extent.begin = before(extent.begin).span.begin;
    }
    return extent;
}

Extent Parsed::with_brackets(const Expr& expr) const {
    Extent extent = extent_of(expr);
    while (before(extent.begin).is("(") && after(extent.end).is(")")) {
        extent = {before(extent.begin).span.begin, after(extent.end).span.end};
    }
    return extent;
}

std::string_view Parsed::infix_of(const Expr& expr) const {
    if (expr.kind != ExprKind::application || expr.parts.size() != 3 ||
        expr.parts[0]->span.begin <= expr.parts[1]->span.begin) {
        return {};
    }
    return after(expr.parts[0]->span.begin).spelling;
}

int Parsed::strength_of(const Expr& expr) const {
    const std::size_t end = extent_of(expr).end;
    const Token& first = after(expr.span.begin);
    if (expr.kind != ExprKind::application) {
        const bool is_atom = expr.kind != ExprKind::lambda && expr.kind != ExprKind::block &&
                             expr.kind != ExprKind::conditional;
        return is_atom && first.kind != TokenKind::operation ? atom_strength : 0;
    }
    if (const std::string_view infix = infix_of(expr); !infix.empty()) {
        return operator_strength(infix);
    }
    if (first.is("[") && before(end).is("]")) {
        return atom_strength;
    }
    return is_negation(expr) ? 0 : call_strength;
}

Slot Parsed::slot_in(const Expr& application, std::size_t part) const {
    const std::string_view infix = infix_of(application);
    int strength = is_negation(application) ? operator_strength("*") : atom_strength;
    if (const int own = operator_strength(infix); own != 0) {
        const bool groups_right = own == operator_strength(":");
        strength = own + ((part == 1) == groups_right ? 1 : 0);
    }
    return {with_brackets(*application.parts[part]), strength};
}

void Parsed::find_right_side(Equation& equation) const {
    equation.core = equation.body;
    const std::size_t end = equation.clauses.front().end;
    if (equation.is_plain && is_where(*equation.body) && extent_of(*equation.body).end == end) {
        equation.core = equation.body->parts[0];
        equation.locals = equation.body->block;
    }
    equation.right = {with_brackets(*equation.core).begin, end};
}

std::vector<Equation> Parsed::equations_of(const rondo::Block& block) const {
    std::vector<Equation> all;
    std::size_t pattern = 0;
    for (const Definition& definition : block.definitions) {
        const Clause& first = definition.clauses.front();
        Equation equation{std::string(definition.name), std::string(definition.name), &definition,
                          first.body};
        for (const Clause& clause : definition.clauses) {
            equation.clauses.push_back(extent_of(clause));
        }
        equation.is_plain = definition.clauses.size() == 1 && !first.has_guards();
        if (!all.empty() && all.back().clauses.front() == equation.clauses.front()) {
            // The parser gives a pattern's equation, and then one for each of its names.
            if (pattern + 1 == all.size()) {
                all[pattern].id = "~" + equation.name;
                all[pattern].name.clear();
            }
            equation.whole = all[pattern].id;
            equation.is_plain = false;
        } else {
            pattern = all.size();
        }
        find_right_side(equation);
        all.push_back(std::move(equation));
    }
    return all;
}

std::vector<Equation> Parsed::equations() const {
    std::vector<Equation> all = equations_of(syntax.equations);
    if (const Expr* bare = syntax.bare_expression) {
        all.push_back(
            {.id = std::string(result_id), .body = bare, .clauses = {with_brackets(*bare)}});
        find_right_side(all.back());
    }
    return all;
}

std::string Parsed::comment_on(const Equation& equation) const {
    const std::string_view all = source.text;
    const Extent extent = equation.clauses.front();
    std::string comment;
    const auto put_first = [&](Extent line) {
        const std::string_view words = trimmed(unindented(all.substr(line.begin, line.size())));
        const bool is_comment = words.starts_with("--") && !words.starts_with("--@") &&
                                !words.starts_with("-- knob:") && !words.starts_with("-- preset:");
        if (is_comment) {
            comment = std::string(unindented(words.substr(2))) + " " + comment;
        }
        return is_comment;
    };
    put_first({extent.end, line_at(all, extent.end).end});
    const Token& first = after(extent.begin);
    // What stands above the first equation describes the file.
    if (first.starts_line && &first != tokens.data()) {
        for (Extent line = line_at(all, extent.begin); line.begin > 2;) {
            const bool is_crlf = all.substr(line.begin - 2).starts_with("\r\n");
            line = line_at(all, line.begin - (is_crlf ? 2 : 1));
            if (!put_first(line)) {
                break;
            }
        }
    }
    return std::string(trimmed(comment));
}

const FunctionDoc* Parsed::doc_of(std::string_view name) const {
    const auto found = std::ranges::find(docs, name, &FunctionDoc::name);
    return found == docs.end() ? nullptr : &*found;
}

bool is_negation(const Expr& expr) {
    return expr.kind == ExprKind::application && expr.parts[0]->name == "_negate" &&
           plain_text(expr.parts[0]->span.text()) == "-";
}

std::optional<double> number_in(const Expr& expr) {
    if (is_negation(expr) && expr.parts[1]->kind == ExprKind::number) {
        return -expr.parts[1]->number;
    }
    return expr.kind == ExprKind::number ? std::optional(expr.number) : std::nullopt;
}

} // namespace rondo::patcher
