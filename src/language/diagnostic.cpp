#include "language/diagnostic.hpp"

#include "reading/utf8.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <functional>

namespace rondo {
namespace {

constexpr int widest_excerpt = 120;

int characters_in(std::string_view text) {
    return static_cast<int>(std::ranges::count_if(text, std::not_fn(continues_character)));
}

/// Not a control character that a terminal might obey.
bool is_printable(char32_t code) {
    return code == '\n' || (code >= ' ' && code < 0x7F) || code >= 0xA0;
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const auto [bytes, code] = first_sequence(text);
        const bool is_shown = code && is_printable(*code);
        shown += is_shown ? text.substr(0, bytes) : "\uFFFD";
        text.remove_prefix(is_shown ? bytes : 1);
    }
    return shown;
}

std::string excerpt(const Place& place) {
    const int first = place.column > widest_excerpt ? place.column - widest_excerpt / 2 : 1;
    std::string shown = first > 1 ? "..." : "";
    const auto indent = static_cast<std::size_t>(place.column - first) + shown.size();
    int column = 0;
    for (const char byte : place.line_text) {
        column += continues_character(byte) ? 0 : 1;
        if (column > place.column + widest_excerpt) {
            shown += "...";
            break;
        }
        if (column >= first) {
            shown += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
        }
    }
    const auto underline = static_cast<std::size_t>(std::clamp(place.width, 1, widest_excerpt) - 1);
    return fmt::format("\n{:5} | {}\n      | {}^{}", place.line, shown, std::string(indent, ' '),
                       std::string(underline, '~'));
}

/// A message may quote a name or a number of any length.
std::string abridged(std::string_view message) {
    constexpr std::size_t kept = 1000; // at each end
    return message.size() <= 2 * kept ? std::string(message)
                                      : fmt::format("{}...{}", message.substr(0, kept),
                                                    message.substr(message.size() - kept));
}

std::string located(const Place& place, std::string_view message) {
    if (place.line == 0) {
        return std::string(message);
    }
    return fmt::format("{}:{}:{}: {}{}", place.file, place.line, place.column, message,
                       excerpt(place));
}

std::string format_all(const std::vector<Diagnostic>& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics) {
        text += (text.empty() ? "" : "\n") + format(diagnostic);
    }
    return text;
}

/// Insertions, deletions, substitutions and swaps of neighbours. Case is free.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    const auto same = [&](std::size_t i, std::size_t j) {
        return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
               std::tolower(static_cast<unsigned char>(b[j - 1]));
    };
    std::vector cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                                   cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost.back().back();
}

} // namespace

Place::Place(const Span& span) {
    if (span.source == nullptr) {
        return;
    }
    const std::string_view text = span.source->text;
    const std::string_view before = text.substr(0, span.begin);
    const std::size_t start = before.find_last_of("\r\n") + 1; // npos + 1 is the text's start
    const std::size_t stop = std::min(text.find_first_of("\r\n", span.begin), text.size());
    file = span.source->name;
    line = 1;
    for (std::size_t at = 0; at < start; ++at) {
        line +=
            text[at] == '\n' || (text[at] == '\r' && !text.substr(at).starts_with("\r\n")) ? 1 : 0;
    }
    column = 1 + characters_in(before.substr(start));
    width = characters_in(span.text().substr(0, stop - span.begin));
    line_text = text.substr(start, stop - start);
}

std::string format(const Diagnostic& diagnostic) {
    std::string text = located(diagnostic.place, abridged(diagnostic.message));
    for (const Remark& remark : diagnostic.remarks) {
        text += '\n' + located(remark.place, "note: " + abridged(remark.message));
    }
    return printable(diagnostic.hint.empty() ? text
                                             : text + "\nhint: " + abridged(diagnostic.hint));
}

ProgramError::ProgramError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(format_all(diagnostics)), diagnostics_(std::move(diagnostics)) {}

ProgramError::ProgramError(Diagnostic diagnostic)
    : ProgramError(std::vector<Diagnostic>{std::move(diagnostic)}) {}

void fail(const Span& span, std::string message, std::string hint) {
    throw ProgramError(Diagnostic{span, std::move(message), std::move(hint)});
}

std::optional<std::string> nearest_name(std::string_view name,
                                        const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_compared = 64;
    name = name.substr(0, longest_compared);
    std::optional<std::string> nearest;
    std::size_t least = 2 * ((name.size() + 1) / 3) + 1; // in halves of an edit
    for (const std::string& candidate : candidates) {
        const std::string_view compared = std::string_view(candidate).substr(0, longest_compared);
        std::size_t distance = 2 * edit_distance(name, compared);
        if (std::min(name.size(), compared.size()) >= 3 &&
            (name.starts_with(compared) || compared.starts_with(name))) {
            // `frequency` is as near to `freq` as one edit, and `sine` nearer to `sin` than to
            // `sinh`.
            distance = std::min<std::size_t>(distance, distance == 2 ? 1 : 2);
        }
        if (distance < least) {
            least = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

} // namespace rondo
