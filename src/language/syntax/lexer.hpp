#pragma once

#include "language/source.hpp"

#include <vector>

namespace rondo {

enum class TokenKind : std::uint8_t {
    number,
    text,
    name,
    operation,
    mark,    // a keyword or punctuation
    invalid, // reported by the parser, which can then go on to the next equation
    end
};

struct Token {
    TokenKind kind = TokenKind::end;
    Span span;
    std::string_view spelling; // of an operator, the usual one among its synonyms
    int column = 1;
    bool starts_line = false;
    /// An operator as written, in plain characters: `<->` for `<−>`. Of a text, what is quoted.
    std::string_view content{};

    [[nodiscard]] bool is(std::string_view mark) const {
        return (kind == TokenKind::mark || kind == TokenKind::operation) && spelling == mark;
    }
};

/// The tokens of `source`, without comments. The last is an `end`.
std::vector<Token> tokenize(const Source& source);

/// Throws the error that explains an invalid token.
[[noreturn]] void reject(const Token& token);

} // namespace rondo
