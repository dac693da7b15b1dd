#include "language/syntax/lexer.hpp"

#include "language/diagnostic.hpp"
#include "language/evaluation/series_primitives.hpp"
#include "reading/plain_text.hpp"
#include "reading/utf8.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>

namespace rondo {
namespace {

using namespace std::string_view_literals;

struct Symbol {
    std::string_view written;
    TokenKind kind;
    std::string_view meaning{};
};

constexpr std::size_t most_tokens = 1'000'000;

constexpr auto op_token = TokenKind::operation;
constexpr auto mark = TokenKind::mark;
constexpr auto invalid = TokenKind::invalid;

// Longer symbols come first. The meaning of an invalid one is a hint.
constexpr auto symbols = std::to_array<Symbol>({
    {"=<<", op_token},
    {"\u2218", op_token, "#"},
    {"<+>", op_token, "+"},
    {"<->", op_token, "-"},
    {"*>", op_token, "*"},
    {".*", op_token, "*"},
    {":*", op_token, ":"},
    {":>", op_token, ":"},
    {"**", op_token, "^"},
    {"++", op_token},
    {"==", op_token},
    {"/=", op_token},
    {"<=", op_token},
    {">=", op_token},
    {"&&", op_token},
    {"||", op_token},
    {"!!", op_token},
    {"->", mark},
    {"...", mark, ".."},
    {"..", mark},
    {":=", invalid, "an equation is written with `=`"},
    {"+=", invalid, "nothing is ever changed: a running sum is `y = s + (0 : y)`"},
    {"=>", invalid, "a function is written `\\a -> e`, and `at least` is `>=`"},
    {"{-", invalid, "a comment starts with `--` and ends with its line"},
    {"?", invalid, "a choice is written `if c then a else b`"},
    {"\u03C0", TokenKind::name, "pi"},
    {"\u2014", invalid, "a comment starts with `--`, and a minus is `-`"},
    {"\u00B2", invalid, "write `^2`"},
    {"\u00B3", invalid, "write `^3`"},
    {"\u221A", invalid, "write `sqrt`, as in `sqrt (1 - x)`"},
    {"\uFB01", invalid, "this is one joined letter: type `f` and `i`"},
    {"\uFB02", invalid, "this is one joined letter: type `f` and `l`"},
    {"!=", invalid, "`not equal` is written `/=`"},
    {"//", invalid, "a comment starts with `--`"},
    {"/*", invalid, "a comment starts with `--`"},
    {"::", invalid, "Rondo needs no type signatures; one `:` puts a sample before a stream"},
    {"#", invalid, "a comment starts with `--`"},
    {"%", invalid, "the remainder is written `mod a b`"},
    {"!", invalid, "negation is written `not c`"},
    {"&", invalid, "`and` is written `&&`"},
    {"'", invalid, "text goes in double quotes, and the derivative of a series is `deriv f`"},
    {"^", op_token},
    {"*", op_token},
    {"/", op_token},
    {"+", op_token},
    {"-", op_token},
    {":", op_token},
    {"<", op_token},
    {">", op_token},
    {".", op_token},
    {"$", op_token},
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

constexpr std::array units = {"Hz"sv, "hz"sv, "kHz"sv, "khz"sv, "ms"sv, "sec"sv, "dB"sv, "db"sv};

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool starts_name(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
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

/// Also over the primes that a word processor has curled.
std::size_t end_of_name(std::string_view text, std::size_t from) {
    for (;;) {
        const auto [written, plain] = first_character(text.substr(from));
        if (!starts_name(at(plain, 0)) && !is_digit(at(plain, 0)) && plain != "'") {
            return from;
        }
        from += written.size();
    }
}

/// How many bytes of `text` spell `wanted`, with or without look-alikes; 0 if it starts otherwise.
std::size_t match(std::string_view text, std::string_view wanted) {
    std::size_t length = 0;
    while (!wanted.empty()) {
        const auto [written, plain] = first_character(text.substr(length));
        if (plain.empty() || !wanted.starts_with(plain)) {
            return 0;
        }
        wanted.remove_prefix(plain.size());
        length += written.size();
    }
    return length;
}

std::size_t number_length(std::string_view text) {
    std::size_t end = skip(text, 0, is_digit);
    if (at(text, end) == '.' && at(text, end + 1) != '.' && match(text.substr(end), ".*") == 0) {
        end = skip(text, end + 1, is_digit);
    }
    if (at(text, end) == 'e' || at(text, end) == 'E') {
        const std::string_view sign = text.substr(end + 1);
        const std::size_t digits = end + 1 + match(sign, "-") + match(sign, "+");
        end = is_digit(at(text, digits)) ? skip(text, digits, is_digit) : end;
    }
    return end;
}

const Symbol* symbol_at(std::string_view text) {
    const char first = at(first_character(text).plain, 0);
    const auto* found = std::ranges::find_if(symbols, [&](const Symbol& symbol) {
        return symbol.written[0] == first && match(text, symbol.written) > 0;
    });
    return found == symbols.end() ? nullptr : found;
}

bool starts_number(std::string_view text) {
    return is_digit(text[0]) || (text[0] == '.' && is_digit(at(text, 1)));
}

/// A word processor makes one dash of `--`, and this is where a comment would start.
bool is_shortened_comment(std::string_view text, bool starts_line, int column) {
    return starts_line && column == 1 && text.starts_with("\u2013") && match(text, "- ") > 0;
}

struct Scanned {
    std::size_t length;
    TokenKind kind;
    std::string_view spelling{}; // where it is not as written
    std::string_view content{};
};

/// A curled quote may stand inside straight ones.
Scanned scan_text(std::string_view text) {
    const std::size_t begin = match(text, "\"");
    std::size_t end = begin;
    for (; end < text.size() && text[end] != '\n' && text[end] != '\r'; ++end) {
        if (text[end] == '"' || (text[0] != '"' && match(text.substr(end), "\"") > 0)) {
            return {end + match(text.substr(end), "\""),
                    TokenKind::text,
                    {},
                    text.substr(begin, end - begin)};
        }
    }
    const std::size_t curled = text.substr(0, end).find("\u201D", begin);
    if (curled == std::string_view::npos) {
        return {end, invalid};
    }
    return {curled + "\u201D"sv.size(), TokenKind::text, {}, text.substr(begin, curled - begin)};
}

/// The token that `text` starts with.
Scanned scan(std::string_view text) {
    if (starts_number(text)) {
        const std::size_t length = number_length(text);
        if (starts_name(at(text, length)) ||
            (at(text, length) == '.' && is_digit(at(text, length + 1)))) {
            return {end_of_name(text, length + 1), invalid};
        }
        return {length, TokenKind::number};
    }
    if (starts_name(text[0])) {
        const std::string_view word = text.substr(0, end_of_name(text, 0));
        return {word.size(), std::ranges::count(keywords, word) != 0 ? mark : TokenKind::name};
    }
    if (match(text, "\"") > 0) {
        return scan_text(text);
    }
    const Symbol* symbol = symbol_at(text);
    if (symbol == nullptr) {
        return {first_character(text).written.size(), invalid};
    }
    const auto& [written, kind, meaning] = *symbol;
    const std::string_view spelling = kind == invalid || meaning.empty() ? written : meaning;
    return {match(text, written), kind, spelling, kind == op_token ? written : spelling};
}

/// Whether a value, or one of these operators, stands just before `span` on its line.
bool follows_value(const Span& span, std::initializer_list<std::string_view> operators = {}) {
    const std::string_view before = std::string_view(span.source->text).substr(0, span.begin);
    const Source line{{}, std::string(before.substr(before.find_last_of("\r\n") + 1))};
    const std::vector<Token> tokens = tokenize(line);
    const Token& last = tokens[std::max<std::size_t>(tokens.size(), 2) - 2];
    return last.kind == TokenKind::name || last.kind == TokenKind::number ||
           last.kind == TokenKind::text || last.is(")") || last.is("]") ||
           std::ranges::count(operators, last.spelling) != 0;
}

/// `3x` is `3*x`, but that needs brackets in `cos 3x` and `2^3x`, and `cos 3x^2` is `cos (3*x^2)`.
std::string hint_for_product(const Span& span, std::size_t digits) {
    const std::string_view text = span.source->text;
    const bool needs_brackets = follows_value(span, {"^", "/"});
    const std::size_t end = needs_brackets && at(text, span.end) == '^' &&
                                    end_of_name(text, span.end + 1) > span.end + 1
                                ? end_of_name(text, span.end + 1)
                                : span.end;
    const std::string_view written = text.substr(span.begin, end - span.begin);
    const std::string product =
        fmt::format("{}*{}", written.substr(0, digits), written.substr(digits));
    return fmt::format("a product needs its sign: for `{}` write `{}`", written,
                       needs_brackets ? "(" + product + ")" : product);
}

} // namespace

std::vector<Token> tokenize(const Source& source) {
    constexpr int tab_width = 8;
    const std::string_view text = source.text;
    const bool has_series = source.is_series || mentions_terms(text);
    std::vector<Token> tokens;
    int column = 1;
    bool starts_line = true;
    std::uint32_t end = 0;
    for (std::size_t next = 0; next < text.size();) {
        const std::string_view rest = text.substr(next);
        const auto [character, plain] = first_character(rest);
        if (plain == "\n" || plain == "\r") {
            column = 1;
            starts_line = true;
            ++next;
        } else if (plain.empty() || plain == " " || plain == "\t") {
            column += plain == "\t" ? tab_width - (column - 1) % tab_width : plain.empty() ? 0 : 1;
            next += character.size();
        } else if (match(rest, "--") > 0) {
            next = text.find_first_of("\r\n", next);
        } else if (tokens.size() == most_tokens) { // a token with no spelling stands for the rest
            end = static_cast<std::uint32_t>(next + character.size());
            tokens.push_back({invalid,
                              {&source, static_cast<std::uint32_t>(next), end},
                              {},
                              column,
                              starts_line});
            break;
        } else {
            const auto [length, kind, spelling, content] =
                plain == "#" && has_series && !starts_line ? Scanned{1, op_token}
                : is_shortened_comment(rest, starts_line, column)
                    ? Scanned{character.size(), invalid}
                    : scan(rest);
            const std::string_view written = rest.substr(0, length);
            const auto begin = static_cast<std::uint32_t>(next);
            end = begin + static_cast<std::uint32_t>(length);
            tokens.push_back({kind,
                              {&source, begin, end},
                              spelling.empty() ? written : spelling,
                              column,
                              starts_line,
                              content.empty() && kind != TokenKind::text ? written : content});
            column +=
                static_cast<int>(std::ranges::count_if(written, std::not_fn(continues_character)));
            starts_line = false;
            next = end;
        }
    }
    tokens.push_back({TokenKind::end, {&source, end, end}, {}, 0, true});
    return tokens;
}

void reject(const Token& token) {
    const std::string_view text = token.span.text();
    if (token.spelling.empty()) {
        fail(token.span,
             fmt::format("a file may hold at most {} names, numbers and signs", most_tokens),
             "a long table of samples can be a sound file, after --input");
    }
    if (starts_number(text)) {
        const std::size_t length = number_length(text);
        const std::string_view rest = text.substr(length);
        std::string hint;
        if (std::ranges::count(units, rest) != 0) {
            hint = "numbers have no units: frequencies are in Hz, a second is `sr` samples, and "
                   "`fromDb (-6)` is a gain of -6 dB";
        } else if (rest[0] == '_' || (text.starts_with("0x") && rest.size() > 1)) {
            hint = "a number is written in plain decimal digits, as in `48000` or `4.8e4`";
        } else if (rest[0] != '.') {
            hint = hint_for_product(token.span, length);
        }
        fail(token.span, fmt::format("`{}` is neither a number nor a name", text), hint);
    }
    if (match(text, "-") == text.size()) {
        fail(token.span, "this dash could be a minus, or the start of a comment",
             "a comment starts with `--`, which a word processor may have made one dash");
    }
    if (match(text, "\"") > 0) {
        fail(token.span, "this text has no closing `\"` on its line");
    }
    if (static_cast<unsigned char>(text[0]) < ' ') {
        fail(token.span, fmt::format("unexpected control character (code {})", int{text[0]}),
             "a patch is plain UTF-8 text");
    }
    if (text == "!" && follows_value(token.span)) {
        fail(token.span, "`!` means nothing in Rondo",
             "the factorial `n!` is written `(product [1..n])`, and an element `list !! n`");
    }
    const Symbol* symbol = symbol_at(text);
    fail(token.span, fmt::format("`{}` means nothing in Rondo", text),
         symbol != nullptr       ? std::string(symbol->meaning)
         : (text[0] & 0x80) == 0 ? ""
                                 : "names are made of the letters a to z; if this is not what was "
                                   "typed, save the file as UTF-8");
}

} // namespace rondo
