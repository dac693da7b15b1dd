// The recursive-descent parser behind `parse`. Its rules are in parse_equations.cpp,
// parse_expressions.cpp and parse_patterns.cpp.
#pragma once

#include "language/syntax/syntax.hpp"
#include "language/syntax/token_cursor.hpp"

namespace rondo {

class Grammar {
public:
    Grammar(const Source& source, Syntax& syntax) : tokens_(source), syntax_(syntax) {}

    void program();

private:
    /// Bounds the tree's depth, since everything that walks it recurses.
    class Nesting {
    public:
        explicit Nesting(Grammar& grammar);
        Nesting(const Nesting&) = delete;
        Nesting& operator=(const Nesting&) = delete;
        ~Nesting() { --depth_; }

    private:
        int& depth_;
    };

    void top_level_item();
    void import_line();
    void equation(Block& block);
    void infix_equation(Block& block, const Pattern& left);
    void pattern_equation(Block& block);
    const Expr* right_hand_side();
    const Expr* guards();
    const Expr* with_where(const Expr* body);
    const Block* local_block();
    [[noreturn]] void fail_at_leftover() const;

    const Expr* expression(int weakest = 0);
    const Expr* operators_after(const Expr* left, const Span& start, int weakest);
    [[noreturn]] void fail_loose_section() const;
    const Expr* operand();
    const Expr* application();
    const Expr* atom();
    const Expr* parenthesised();
    const Expr* bracketed();
    const Expr* comprehension(const Expr* element, const Span& start);
    [[nodiscard]] bool at_generator() const;
    const Expr* lambda(bool takes_where);
    const Expr* conditional();
    const Expr* infix_operator();
    [[nodiscard]] bool at_atom() const;
    [[nodiscard]] bool at_section_end() const;

    Pattern pattern();
    Pattern simple_pattern();
    std::vector<Pattern> patterns_until_closed(const Token& opener);
    static Clause clause(const Span& span, std::vector<Pattern> patterns, const Expr* body);

    const Expr* add(Expr expr) { return &syntax_.expressions.emplace_back(std::move(expr)); }
    const Expr* name(std::string_view text, const Span& span);
    const Expr* call(const Span& span, std::vector<const Expr*> parts);
    const Expr* function_of(const Span& span, std::vector<Pattern> patterns, const Expr* body);
    [[nodiscard]] Span since(const Span& start) const { return start.through(tokens_.last().span); }
    static double number_of(const Token& token);

    TokenCursor tokens_;
    Syntax& syntax_;
    int depth_ = 0;
};

} // namespace rondo
