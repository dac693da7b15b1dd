#include "language/syntax/token_cursor.hpp"

#include "language/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

bool opens(const Token& token) {
    return token.is("(") || token.is("[") || token.is("{");
}

bool closes(const Token& token) {
    return token.is(")") || token.is("]") || token.is("}");
}

} // namespace

TokenCursor::TokenCursor(const Source& source) : tokens_(tokenize(source)) {
    margin = tokens_.front().column;
    for (const Token& token : tokens_) {
        if (token.starts_line && token.kind != TokenKind::end) {
            margin = std::min(margin, token.column);
        }
    }
}

const Token& TokenCursor::raw(std::size_t ahead) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

bool TokenCursor::ends_equation() const {
    const Token& token = raw();
    if (!token.starts_line || next_ == equation_start_ || closes(token)) {
        return false;
    }
    if (token.is("where")) {
        return token.column <= block_column;
    }
    return token.column <= margin || (token.column <= block_column && at_equation());
}

const Token& TokenCursor::peek() const {
    if (ends_equation()) {
        return tokens_.back();
    }
    if (raw().kind == TokenKind::invalid) {
        reject(raw());
    }
    return raw();
}

const Token& TokenCursor::take() {
    const Token& token = raw();
    next_ += token.kind == TokenKind::end ? 0 : 1;
    return token;
}

bool TokenCursor::accept(std::string_view mark) {
    if (!peek().is(mark)) {
        return false;
    }
    take();
    return true;
}

void TokenCursor::expect(std::string_view mark, std::string hint) {
    if (!accept(mark)) {
        fail_expecting(fmt::format("`{}`", mark), std::move(hint));
    }
}

void TokenCursor::close(const Token& opener) {
    const std::string_view closer = opener.is("(") ? ")" : opener.is("[") ? "]" : "}";
    if (accept(closer)) {
        return;
    }
    if (peek().kind == TokenKind::end) {
        fail(opener.span, fmt::format("this `{}` is never closed", opener.spelling),
             fmt::format("add `{}`; a line that continues an equation is indented", closer));
    }
    throw ProgramError(
        Diagnostic{peek().span,
                   fmt::format("expected `{}`, but found `{}`", closer, peek().span.text()),
                   {},
                   {{opener.span, fmt::format("to match this `{}`", opener.spelling)}}});
}

void TokenCursor::fail_expecting(std::string_view what, std::string hint) const {
    if (peek().kind != TokenKind::end) {
        fail(peek().span, fmt::format("expected {}, but found `{}`", what, peek().span.text()),
             std::move(hint));
    }
    if (hint.empty() && raw().kind != TokenKind::end && !at_equation()) {
        hint = "a line that continues an equation is indented";
    }
    fail(last().span, fmt::format("expected {} after `{}`", what, last().span.text()),
         std::move(hint));
}

bool TokenCursor::at_equation() const {
    if (raw().is("|") || raw().is("=") || raw().kind == TokenKind::operation) {
        return false;
    }
    int depth = 0;
    for (std::size_t ahead = 0;; ++ahead) {
        const Token& token = raw(ahead);
        const bool next_line = ahead > 0 && token.starts_line && token.column <= raw().column;
        depth += opens(token) ? 1 : closes(token) ? -1 : 0;
        if (token.kind == TokenKind::end || next_line || depth < 0 || token.is(";") ||
            token.is("where") || token.is("let") || token.is("if") || token.is("\\")) {
            return false;
        }
        if (depth == 0 && (token.is("=") || token.is("|"))) {
            return true;
        }
    }
}

void TokenCursor::skip_to_next_line_at_margin() {
    while (raw().kind != TokenKind::end &&
           (!raw().starts_line || raw().column > margin || closes(raw()) || raw().is("where"))) {
        ++next_;
    }
}

} // namespace rondo
