#include "reading/plain_text.hpp"

#include "reading/utf8.hpp"

#include <algorithm>
#include <array>

namespace rondo {
namespace {

struct LookAlikes {
    std::string_view plain;
    std::string_view characters;
};

constexpr auto look_alikes = std::to_array<LookAlikes>({
    {" ", "\f\v\u00A0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u202F\u205F\u3000"},
    // DOS's end of file, the soft hyphen, spaces of no width, and what makes a sign an emoji.
    {"", "\x1A\u00AD\u200B\u200C\u200D\u200E\u2060\uFE0E\uFE0F\uFEFF"},
    {"-", "\u2212\u2010\u2011\u2012\u2013"}, // the minus sign, hyphens, and short dashes
    {"*", "×·⋅∙∗"},
    {"/", "÷∕⁄"},
    {"^", "ˆ"},
    {":", "∶"},
    {"\"", "“”„"},
    {"'", "‘’′"},
    {"<=", "≤⩽"},
    {">=", "≥⩾"},
    {"/=", "≠"},
    {"->", "→"},
    {"\\", "λ"},
    {"...", "…"},
});

} // namespace

Character first_character(std::string_view text) {
    if (text.empty() || (text[0] >= ' ' && text[0] <= '~')) {
        return {text.substr(0, 1), text.substr(0, 1)};
    }
    const auto [length, code] = first_sequence(text);
    const std::string_view written = text.substr(0, length);
    for (const auto& [plain, characters] : look_alikes) {
        if (code && characters.find(written) != std::string_view::npos) {
            return {written, plain};
        }
    }
    return {written, written};
}

std::string plain_text(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const auto [written, plain] = first_character(text);
        result += plain;
        text.remove_prefix(written.size());
    }
    return result;
}

std::string_view unindented(std::string_view line) {
    while (!line.empty()) {
        const auto [written, plain] = first_character(line);
        if (!plain.empty() && plain != " " && plain != "\t") {
            break;
        }
        line.remove_prefix(written.size());
    }
    return line;
}

std::optional<std::string_view> find_line(std::string_view text, std::string_view start) {
    for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
        end = std::min(text.find_first_of("\r\n", begin), text.size());
        const std::string_view line = unindented(text.substr(begin, end - begin));
        if (plain_text(line).starts_with(start)) {
            return line;
        }
    }
    return std::nullopt;
}

std::vector<std::string_view> find_lines(std::string_view text, std::string_view start,
                                         std::size_t most) {
    std::vector<std::string_view> lines;
    for (auto line = find_line(text, start); line && lines.size() < most;
         line = find_line(text, start)) {
        lines.push_back(*line);
        text.remove_prefix(static_cast<std::size_t>(line->data() - text.data()) + line->size());
    }
    return lines;
}

} // namespace rondo
