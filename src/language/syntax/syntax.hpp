// The syntax tree. Every part keeps its span, so that errors and editors can point into the text.
#pragma once

#include "language/source.hpp"

#include <deque>
#include <unordered_map>
#include <vector>

namespace rondo {

struct Definition;
struct Block;

enum class ExprKind : std::uint8_t {
    number, // its exact value is the span's text
    text,
    name,        // also an operator used as a value
    application, // parts: the function and its arguments; `a + b` applies `+`
    lambda,
    conditional, // parts: if, then, else
    tuple,
    list,
    block,      // parts: the body, under the equations of a `where` or `let`
    next_clause // where guards lead when none holds
};

struct Expr {
    ExprKind kind = ExprKind::number;
    Span span;
    std::vector<const Expr*> parts{};
    std::string_view name{}; // or a text's content
    double number = 0;
    const Definition* lambda = nullptr;
    const Block* block = nullptr;
};

enum class PatternKind : std::uint8_t {
    anything, // `_`, or a variable
    number,
    tuple,
    cons,
    list
};

struct Pattern {
    PatternKind kind = PatternKind::anything;
    Span span;
    std::vector<Pattern> parts{};
    double number = 0;
    std::string_view name{}; // the variable that stands for the whole, if any
};

/// Numbers the names that one frame of the evaluator holds.
using SymbolTable = std::unordered_map<std::string_view, std::size_t>;

struct Clause {
    Span span;
    std::vector<Pattern> patterns;
    SymbolTable variables;
    const Expr* body = nullptr;

    [[nodiscard]] bool has_guards() const {
        const Expr* last = body->kind == ExprKind::block ? body->parts[0] : body;
        while (last->kind == ExprKind::conditional) {
            last = last->parts[2];
        }
        return last->kind == ExprKind::next_clause;
    }
};

/// An equation, or a function's clauses in their order.
struct Definition {
    std::string_view name;
    Span name_span;
    std::vector<Clause> clauses;
    bool is_generating_function = false; // written `F(x) = ...`; to signals it is a plain function

    [[nodiscard]] std::size_t arity() const { return clauses.front().patterns.size(); }
};

/// Equations that can all see each other.
struct Block {
    std::vector<Definition> definitions;
    SymbolTable scope;
};

/// `import "file.rondo"` or `import shipped`, and then perhaps `as name` and `(these, names)`.
struct Import {
    Span span;                 // of the target
    std::string_view target;   // without quotes
    std::vector<Span> names{}; // empty for all
    std::string_view alias{};  // the name after `as`
};

/// Owns a tree, which points into its sources.
struct Syntax {
    Block equations;
    const Expr* bare_expression = nullptr;
    std::vector<Import> imports;

    std::deque<Expr> expressions;
    std::deque<Block> blocks;
    std::deque<Definition> lambdas;
};

} // namespace rondo
