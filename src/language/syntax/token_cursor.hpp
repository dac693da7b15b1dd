// Reads tokens under the layout rule: the present equation ends where a line starts another.
#pragma once

#include "language/syntax/lexer.hpp"

namespace rondo {

class TokenCursor {
public:
    explicit TokenCursor(const Source& source);

    /// The next token of the present equation, or an `end`. Throws at an invalid one.
    [[nodiscard]] const Token& peek() const;
    /// The token `ahead` of the next, whatever the layout.
    [[nodiscard]] const Token& raw(std::size_t ahead = 0) const;
    [[nodiscard]] const Token& last() const { return tokens_[next_ - 1]; }

    const Token& take();
    void put_back() { --next_; }
    bool accept(std::string_view mark);
    void expect(std::string_view mark, std::string hint = {});
    /// Takes the bracket that matches `opener`.
    void close(const Token& opener);
    [[noreturn]] void fail_expecting(std::string_view what, std::string hint = {}) const;

    /// Whether the tokens from here on are a left-hand side.
    [[nodiscard]] bool at_equation() const;
    /// Lets the next token through although it starts a line.
    void begin_equation() { equation_start_ = next_; }
    void skip_to_next_line_at_margin();

    /// The column of the innermost block's equations.
    int block_column = 0;
    /// The column of the program's own equations.
    int margin = 1;

private:
    [[nodiscard]] bool ends_equation() const;

    std::vector<Token> tokens_;
    std::size_t next_ = 0;
    std::size_t equation_start_ = 0;
};

} // namespace rondo
