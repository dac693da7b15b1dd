#include "studio/text/text_view.hpp"

#include "language/syntax/lexer.hpp"
#include "reading/utf8.hpp"

#include <algorithm>
#include <cctype>
#include <set>

namespace rondo {
namespace {

constexpr int wrapped_indent = 3;

Highlight ink_of(const Token& token) {
    switch (token.kind) {
    case TokenKind::number:
        return Highlight::number;
    case TokenKind::text:
        return Highlight::text;
    case TokenKind::operation:
        return Highlight::sign;
    case TokenKind::mark:
        return std::isalpha(static_cast<unsigned char>(token.span.text().front())) != 0
                   ? Highlight::keyword
                   : Highlight::sign;
    default:
        return Highlight::plain;
    }
}

/// In a run of names before `=`, the first is defined and the rest are its arguments.
void ink_names(const std::vector<Token>& tokens, std::vector<Highlight>& inks) {
    std::set<std::string_view> own;
    std::vector<bool> is_defined(tokens.size());
    for (std::size_t n = 0; n < tokens.size(); ++n) {
        for (std::size_t first = n; (tokens[n].is("=") || tokens[n].is("->")) && first-- > 0;) {
            const Token& token = tokens[first];
            if (token.kind == TokenKind::name) {
                own.insert(token.spelling);
            }
            const bool opens = token.starts_line || first == 0 || tokens[first - 1].is(";") ||
                               tokens[first - 1].is("where") || tokens[first - 1].is("{") ||
                               tokens[first - 1].is("let");
            if (opens || token.is("\\") || token.is("=")) {
                is_defined[first] = opens && tokens[n].is("=");
                break;
            }
        }
    }
    for (std::size_t n = 0; n < tokens.size(); ++n) {
        const Token& token = tokens[n];
        if (token.kind == TokenKind::name) {
            std::fill(inks.begin() + token.span.begin, inks.begin() + token.span.end,
                      is_defined[n]                  ? Highlight::defined
                      : own.contains(token.spelling) ? Highlight::plain
                                                     : Highlight::built_in);
        }
    }
}

} // namespace

std::vector<Highlight> inks_of(const std::string& text) {
    const Source source{"", text};
    const std::vector<Token> tokens = tokenize(source);
    std::vector<Highlight> inks(text.size(), Highlight::comment);
    for (const Token& token : tokens) {
        if (token.kind != TokenKind::end) {
            std::fill(inks.begin() + token.span.begin, inks.begin() + token.span.end,
                      ink_of(token));
        }
    }
    ink_names(tokens, inks);
    return inks;
}

std::size_t next_character(std::string_view text, std::size_t offset) {
    if (text.substr(offset).starts_with("\r\n")) {
        return offset + 2;
    }
    do {
        ++offset;
    } while (offset < text.size() && continues_character(text[offset]));
    return std::min(offset, text.size());
}

std::size_t previous_character(std::string_view text, std::size_t offset) {
    if (text.substr(0, offset).ends_with("\r\n")) {
        return offset - 2;
    }
    while (offset > 0) {
        if (!continues_character(text[--offset])) {
            break;
        }
    }
    return offset;
}

std::size_t offset_of(std::string_view text, int line, int column) {
    std::size_t offset = 0;
    for (; line > 1 && offset < text.size(); --line) {
        offset = std::min(text.find('\n', offset), text.size() - 1) + 1;
    }
    for (; column > 1 && offset < text.size() && text[offset] != '\n'; --column) {
        offset = next_character(text, offset);
    }
    return offset;
}

TextRows::TextRows(std::string text, int columns) : text_(std::move(text)), rows_{} {
    for (TextRow line{0, 0, 1}; line.begin <= text_.size(); ++line.line) {
        const std::size_t ending = std::min(text_.find('\n', line.begin), text_.size());
        line.end = ending > line.begin && text_[ending - 1] == '\r' ? ending - 1 : ending;
        wrap(line, std::max(columns, 3 * wrapped_indent));
        line.begin = ending + 1;
    }
}

void TextRows::wrap(TextRow line, int columns) {
    for (;; line.indent = wrapped_indent) {
        std::size_t end = line.begin;
        for (int column = line.indent; column < columns && end < line.end; ++column) {
            end = next_character(text_, end);
        }
        if (end >= line.end) {
            rows_.push_back(line);
            return;
        }
        const std::string_view whole =
            std::string_view(text_).substr(line.begin, line.end - line.begin);
        const std::size_t room = end - line.begin;
        const std::size_t comment = whole.find(" --", whole.find_first_not_of(' '));
        const std::size_t space = whole.rfind(' ', room - 1);
        if (comment < room && !whole.starts_with("--")) { // it goes down whole
            end = line.begin + comment + 1;
        } else if (space != std::string::npos && 3 * space > room) {
            end = line.begin + space + 1;
        }
        rows_.push_back({line.begin, end, line.line, line.indent});
        line.begin = end;
    }
}

std::size_t TextRows::row_of(std::size_t offset) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(rows_, offset, {}, &TextRow::begin) -
                                    rows_.begin()) -
           1;
}

int TextRows::column_of(std::size_t offset, std::size_t row) const {
    int column = rows_[row].indent;
    for (std::size_t at = rows_[row].begin; at < std::min(offset, rows_[row].end);
         at = next_character(text_, at)) {
        ++column;
    }
    return column;
}

std::size_t TextRows::offset_at(std::ptrdiff_t row, int column) const {
    if (row < 0 || row >= std::ssize(rows_)) {
        return row < 0 ? 0 : text_.size();
    }
    const auto index = static_cast<std::size_t>(row);
    const bool is_wrapped = index + 1 < rows_.size() && rows_[index + 1].indent > 0;
    const std::size_t last =
        is_wrapped ? previous_character(text_, rows_[index].end) : rows_[index].end;
    std::size_t offset = rows_[index].begin;
    for (int at = rows_[index].indent; at < column && offset < last; ++at) {
        offset = next_character(text_, offset);
    }
    return offset;
}

} // namespace rondo
