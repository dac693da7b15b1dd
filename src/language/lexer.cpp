#include "language/lexer.hpp"

#include "language/mirror.hpp"

#include "language/diagnostic.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace rondo {
namespace {

using namespace std::string_view_literals;

struct Symbol {
    std::string_view written;
    TokenKind kind;
    std::string_view meaning{};
};

constexpr auto operation = TokenKind::operation;
constexpr auto mark = TokenKind::mark;
constexpr auto invalid = TokenKind::invalid;

// Longer symbols come first. The meaning of an invalid one is a hint.
constexpr auto symbols = std::to_array<Symbol>({
    {"=<<", operation},
    {"\u2218", operation, "#"},
    {"<+>", operation, "+"},
    {"<->", operation, "-"},
    {"*>", operation, "*"},
    {".*", operation, "*"},
    {":*", operation, ":"},
    {":>", operation, ":"},
    {"**", operation, "^"},
    {"++", operation},
    {"==", operation},
    {"/=", operation},
    {"<=", operation},
    {">=", operation},
    {"&&", operation},
    {"||", operation},
    {"!!", operation},
    {"->", mark},
    {"...", mark, ".."},
    {"..", mark},
    {":=", invalid, "an equation is written with `=`"},
    {"+=", invalid, "nothing is ever changed: a running sum is `y = s + (0 : y)`"},
    {"=>", invalid, "a function is written `\\a -> e`, and `at least` is `>=`"},
    {"{-", invalid, "a comment starts with `--` and ends with its line"},
    {"?", invalid, "a choice is written `if c then a else b`"},
    {"\u201C", invalid, "text goes in straight double quotes"},
    {"\u201D", invalid, "text goes in straight double quotes"},
    {"\u2212", invalid, "write a plain `-`"},
    {"\u2013", invalid, "write a plain `-`"},
    {"\u00D7", invalid, "write `*`"},
    {"\u00B7", invalid, "write `*`"},
    {"\u03C0", invalid, "write `pi`"},
    {"\u00A0", invalid, "this is a no-break space: write a plain one"},
    {"!=", invalid, "`not equal` is written `/=`"},
    {"//", invalid, "a comment starts with `--`"},
    {"/*", invalid, "a comment starts with `--`"},
    {"::", invalid, "Rondo needs no type signatures; one `:` puts a sample before a stream"},
    {"#", invalid, "a comment starts with `--`"},
    {"%", invalid, "the remainder is written `mod a b`"},
    {"!", invalid, "negation is written `not c`"},
    {"&", invalid, "`and` is written `&&`"},
    {"'", invalid, "text goes in double quotes"},
    {"^", operation},
    {"*", operation},
    {"/", operation},
    {"+", operation},
    {"-", operation},
    {":", operation},
    {"<", operation},
    {">", operation},
    {".", operation},
    {"$", operation},
    {"=", mark},
    {"(", mark},
    {")", mark},
    {"[", mark},
    {"]", mark},
    {"{", mark},
    {"}", mark},
    {",", mark},
    {";", mark},
    {"\\", mark},
    {"@", mark},
    {"|", mark},
    {"`", mark},
});

constexpr std::array keywords = {"where"sv, "if"sv, "then"sv,   "else"sv,
                                 "let"sv,   "in"sv, "import"sv, "_"sv};

constexpr std::array units = {"Hz"sv, "kHz"sv, "ms"sv, "dB"sv};

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool starts_name(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool continues_name(char c) {
    return starts_name(c) || is_digit(c) || c == '\'';
}

char at(std::string_view text, std::size_t index) {
    return index < text.size() ? text[index] : '\0';
}

template <class Test> std::size_t skip(std::string_view text, std::size_t from, Test test) {
    while (from < text.size() && test(text[from])) {
        ++from;
    }
    return from;
}

std::size_t number_length(std::string_view text) {
    std::size_t end = skip(text, 0, is_digit);
    if (at(text, end) == '.' && at(text, end + 1) != '.' && at(text, end + 1) != '*') {
        end = skip(text, end + 1, is_digit);
    }
    if (at(text, end) == 'e' || at(text, end) == 'E') {
        const std::size_t digits =
            end + (at(text, end + 1) == '-' || at(text, end + 1) == '+' ? 2 : 1);
        end = is_digit(at(text, digits)) ? skip(text, digits, is_digit) : end;
    }
    return end;
}

const Symbol* symbol_at(std::string_view text) {
    const auto* found = std::ranges::find_if(
        symbols, [&](const Symbol& symbol) { return text.starts_with(symbol.written); });
    return found == symbols.end() ? nullptr : found;
}

bool starts_number(std::string_view text) {
    return is_digit(text[0]) || (text[0] == '.' && is_digit(at(text, 1)));
}

/// The token that `text` starts with.
Symbol scan(std::string_view text) {
    if (starts_number(text)) {
        const std::size_t length = number_length(text);
        if (starts_name(at(text, length)) ||
            (at(text, length) == '.' && is_digit(at(text, length + 1)))) {
            return {text.substr(0, skip(text, length + 1, continues_name)), invalid};
        }
        return {text.substr(0, length), TokenKind::number};
    }
    if (starts_name(text[0])) {
        const std::string_view word = text.substr(0, skip(text, 0, continues_name));
        return {word, std::ranges::count(keywords, word) != 0 ? mark : TokenKind::name};
    }
    if (text[0] == '"') {
        const std::size_t end = text.find_first_of("\"\n", 1);
        return at(text, end) == '"' ? Symbol{text.substr(0, end + 1), TokenKind::text}
                                    : Symbol{text.substr(0, end), invalid};
    }
    if (const Symbol* symbol = symbol_at(text)) {
        return *symbol;
    }
    const auto continues_character = [](char c) { return (c & 0xC0) == 0x80; };
    return {text.substr(0, skip(text, 1, continues_character)), invalid};
}

} // namespace

std::vector<Token> tokenize(const Source& source) {
    constexpr int tab_width = 8;
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    const std::string_view text = source.text;
    std::vector<Token> tokens;
    int column = 1;
    bool starts_line = true;
    std::uint32_t end = 0;
    for (std::size_t next = text.starts_with(byte_order_mark) ? 3 : 0; next < text.size();) {
        const char c = text[next];
        if (c == '\n' || c == '\r') {
            column = 1;
            starts_line = true;
            ++next;
        } else if (c == ' ' || c == '\t') {
            column += c == ' ' ? 1 : tab_width - (column - 1) % tab_width;
            ++next;
        } else if (text.substr(next).starts_with("--")) {
            next = text.find_first_of("\r\n", next);
        } else {
            const bool composes =
                text[next] == '#' && (source.is_series || mentions_terms(text)) && !starts_line;
            const auto [written, kind, meaning] =
                composes ? Symbol{"#", operation} : scan(text.substr(next));
            const auto begin = static_cast<std::uint32_t>(next);
            end = begin + static_cast<std::uint32_t>(written.size());
            const bool is_synonym = kind != invalid && !meaning.empty();
            tokens.push_back(
                {kind, {&source, begin, end}, is_synonym ? meaning : written, column, starts_line});
            column += static_cast<int>(written.size());
            starts_line = false;
            next = end;
        }
    }
    tokens.push_back({TokenKind::end, {&source, end, end}, {}, 0, true});
    return tokens;
}

void reject(const Token& token) {
    const std::string_view text = token.spelling;
    if (starts_number(text)) {
        const std::size_t length = number_length(text);
        const std::string_view rest = text.substr(length);
        std::string hint;
        if (std::ranges::count(units, rest) != 0) {
            hint = "numbers have no units: frequencies are in Hz, and a second is `sr` samples";
        } else if (rest[0] != '.') {
            hint = fmt::format("a product needs its sign: `{}*{}`", text.substr(0, length), rest);
        }
        fail(token.span, fmt::format("`{}` is neither a number nor a name", text), hint);
    }
    if (text[0] == '"') {
        fail(token.span, "this text has no closing `\"` on its line");
    }
    if (static_cast<unsigned char>(text[0]) < ' ') {
        fail(token.span, fmt::format("unexpected control character (code {})", int{text[0]}),
             "a patch is plain UTF-8 text");
    }
    const Symbol* symbol = symbol_at(text);
    fail(token.span, fmt::format("`{}` means nothing in Rondo", text),
         symbol != nullptr ? std::string(symbol->meaning) : "");
}

} // namespace rondo
