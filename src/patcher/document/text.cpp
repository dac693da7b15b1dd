#include "patcher/document/text.hpp"

#include "reading/utf8.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace rondo::patcher {
namespace {

bool is_in_word(char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '\'';
}

} // namespace

std::string spliced(std::string text, std::vector<Splice> splices) {
    std::sort(splices.begin(), splices.end(),
              [](const Splice& a, const Splice& b) { return a.extent.begin > b.extent.begin; });
    for (auto& [extent, added] : splices) {
        if (!added.empty() && extent.end < text.size() && is_in_word(added.back()) &&
            is_in_word(text[extent.end])) {
            added += ' ';
        }
        if (!added.empty() && extent.begin > 0 && is_in_word(added.front()) &&
            is_in_word(text[extent.begin - 1])) {
            added.insert(0, 1, ' ');
        }
        text.replace(extent.begin, extent.size(), added);
    }
    return text;
}

Splice filling(const Slot& slot, std::string_view expression, int strength) {
    return {slot.extent,
            strength < slot.strength ? fmt::format("({})", expression) : std::string(expression)};
}

Splice filling(const Slot& slot, std::string_view simple) {
    const bool is_call = !simple.starts_with('[') && simple.find(' ') != std::string_view::npos;
    return filling(slot, simple,
                   simple.starts_with('-') || simple.starts_with('\\') ? 0
                   : is_call                                           ? call_strength
                                                                       : atom_strength);
}

std::string number_text(double value) {
    return fmt::format("{}", value + 0.0);
}

std::string_view line_ending(std::string_view text) {
    const std::size_t end = text.find_first_of("\r\n");
    if (end == std::string_view::npos || text[end] == '\n') {
        return "\n";
    }
    return text.substr(end).starts_with("\r\n") ? "\r\n" : "\r";
}

Extent line_at(std::string_view text, std::size_t offset) {
    const std::size_t begin = text.substr(0, offset).find_last_of("\r\n") + 1;
    return {begin == 0 && text.starts_with("\xEF\xBB\xBF") ? 3 : begin,
            std::min(text.find_first_of("\r\n", offset), text.size())};
}

std::size_t next_line(std::string_view text, std::size_t offset) {
    const std::size_t end = text.find_first_of("\r\n", offset);
    if (end == std::string_view::npos) {
        return text.size();
    }
    return end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
}

std::string shifted(std::string_view text, int columns, std::string_view ending) {
    std::string result;
    for (std::size_t at = 0; at < text.size(); at = next_line(text, at)) {
        std::string_view line = text.substr(at, line_at(text, at).end - at);
        if (at > 0) {
            result += ending;
            result.append(static_cast<std::size_t>(std::max(columns, 0)), ' ');
            for (int left = -columns; left > 0 && line.starts_with("  "); --left) {
                line.remove_prefix(1);
            }
        }
        result += line;
    }
    return result;
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

int characters_in(std::string_view text) {
    return static_cast<int>(
        std::ranges::count_if(text, [](char byte) { return !continues_character(byte); }));
}

} // namespace rondo::patcher
