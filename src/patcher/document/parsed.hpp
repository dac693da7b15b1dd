// A text that parses, and where its parts lie. The tree's own spans leave out brackets and `where`.
#pragma once

#include "language/documentation.hpp"
#include "language/syntax/lexer.hpp"
#include "language/syntax/syntax.hpp"
#include "patcher/document/text.hpp"

namespace rondo::patcher {

/// A definition, or the bare expression.
struct Equation {
    std::string id;
    std::string name{};                     // empty for a pattern or the bare expression
    const Definition* definition = nullptr; // null for the bare expression
    const Expr* body = nullptr;             // of the first clause, with its `where`
    const Expr* core = nullptr;             // and without
    const rondo::Block* locals = nullptr;
    std::vector<Extent> clauses{};
    Extent right{};       // all that follows `=`
    bool is_plain = true; // it has one clause and no guards
    std::string whole{};  // for a name in `(l, r) = ...`, the id of that equation

    [[nodiscard]] std::size_t arity() const {
        return definition == nullptr ? 0 : definition->arity();
    }
};

class Parsed {
public:
    /// Throws ProgramError.
    Parsed(std::string text, ProgramKind kind);
    Parsed(const Parsed&) = delete;
    Parsed& operator=(const Parsed&) = delete;
    ~Parsed() = default;

    [[nodiscard]] ProgramKind kind() const {
        return source.is_series ? ProgramKind::series : ProgramKind::signal;
    }
    [[nodiscard]] std::string text(Extent extent) const {
        return source.text.substr(extent.begin, extent.size());
    }

    /// The first token that begins at `offset` or later.
    [[nodiscard]] const Token& after(std::size_t offset) const;
    /// The one before that, or else the end.
    [[nodiscard]] const Token& before(std::size_t offset) const;

    /// With its `where`, but without the brackets round it.
    [[nodiscard]] Extent extent_of(const Expr& expr) const;
    /// From its first equation to its last.
    [[nodiscard]] Extent extent_of(const rondo::Block& block) const;
    [[nodiscard]] Extent with_brackets(const Expr& expr) const;

    /// The usual spelling of the operator, if this is one between its two operands.
    [[nodiscard]] std::string_view infix_of(const Expr& expr) const;
    [[nodiscard]] int strength_of(const Expr& expr) const;
    /// The room that an application leaves for `parts[part]`.
    [[nodiscard]] Slot slot_in(const Expr& application, std::size_t part) const;

    [[nodiscard]] std::vector<Equation> equations_of(const rondo::Block& block) const;
    /// The definitions, and then the bare expression.
    [[nodiscard]] std::vector<Equation> equations() const;
    /// The comments just above an equation and at its end, as one paragraph.
    [[nodiscard]] std::string comment_on(const Equation& equation) const;
    [[nodiscard]] const FunctionDoc* doc_of(std::string_view name) const;

    Source source;
    Syntax syntax;
    std::vector<Token> tokens;
    std::vector<FunctionDoc> docs;

private:
    [[nodiscard]] Extent extent_of(const Clause& clause) const;
    void find_right_side(Equation& equation) const;
};

inline Extent extent_of(const Span& span) {
    return {span.begin, span.end};
}

/// A number as it is written, perhaps with a minus sign.
std::optional<double> number_in(const Expr& expr);
bool is_negation(const Expr& expr);

} // namespace rondo::patcher
