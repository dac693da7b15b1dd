#include "signal/knobs/knob_comments.hpp"

#include "language/syntax/lexer.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr std::string_view knob_marker = "-- knob:";
constexpr std::string_view preset_marker = "-- preset:";

/// These are units even where no colon follows, as in `seconds to fall by 60 dB`.
constexpr auto common_units = std::to_array<std::string_view>(
    {"Hz", "kHz", "dB", "ms", "s", "seconds", "milliseconds", "samples", "beats", "bpm", "cents",
     "semitones", "octaves", "degrees", "%", "percent", "bits", "Q"});

std::string_view trimmed(std::string_view text) {
    text = unindented(text);
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// Where two dashes, of any kind, begin a remark; or else the end.
std::size_t start_of_remark(std::string_view text) {
    std::size_t at = 0;
    while (at < text.size()) {
        const auto [written, plain] = first_character(text.substr(at));
        if (plain == "-" && first_character(text.substr(at + written.size())).plain == "-") {
            break;
        }
        at += written.size();
    }
    return at;
}

std::string_view without_remark(std::string_view text) {
    return trimmed(text.substr(0, start_of_remark(text)));
}

KnobComment setting_in(const Span& span, std::string_view text) {
    const std::size_t sign = text.find('=');
    return {span, std::string(trimmed(text.substr(0, sign))),
            sign == std::string_view::npos
                ? std::nullopt
                : std::optional(
                      std::string(trimmed(plain_text(without_remark(text.substr(sign + 1))))))};
}

} // namespace

std::vector<KnobComment> knob_comments(const Source& source) {
    std::vector<KnobComment> comments;
    for (const std::string_view line : find_lines(source.text, knob_marker)) {
        comments.push_back(setting_in(Span::of(source, line), line.substr(line.find(':') + 1)));
    }
    return comments;
}

std::vector<PresetComment> preset_comments(const Source& source, std::size_t most) {
    std::vector<PresetComment> comments;
    for (const std::string_view line : find_lines(source.text, preset_marker, most)) {
        PresetComment& preset =
            comments.emplace_back(PresetComment{Span::of(source, line), {}, {}});
        std::string_view rest = without_remark(line.substr(line.find(':') + 1));
        const std::size_t colon = rest.find(':');
        if (colon == std::string_view::npos) {
            continue;
        }
        preset.name = trimmed(rest.substr(0, colon));
        for (rest = trimmed(rest.substr(colon + 1)); !rest.empty();) {
            // A knob's name may have a comma, but no `=`.
            const std::size_t end = std::min(rest.find(',', rest.find('=')), rest.size());
            const std::string_view item = trimmed(rest.substr(0, end));
            preset.settings.push_back(setting_in(Span::of(source, item), item));
            rest = trimmed(rest.substr(std::min(end + 1, rest.size())));
        }
    }
    return comments;
}

std::string knob_comment(std::string_view name, std::string_view value) {
    return fmt::format("{} {} = {}", knob_marker, name, value);
}

std::string_view LineComments::after(const Span& span) {
    if (!span.in_program()) {
        return {};
    }
    std::string_view rest = std::string_view(span.source->text).substr(span.end);
    rest = rest.substr(0, rest.find('\n'));
    rest = rest.substr(0, rest.find('\r'));
    const auto [entry, is_new] = by_line_end_.try_emplace(std::to_address(rest.end()));
    if (is_new) {
        const Source line{{}, std::string(rest)};
        rest.remove_prefix(tokenize(line).back().span.end);
        for (Character first = first_character(rest = unindented(rest)); first.plain == "-";
             first = first_character(rest)) {
            rest.remove_prefix(first.written.size());
        }
        entry->second = rest.starts_with('@') ? "" : trimmed(rest);
    }
    return entry->second;
}

void describe_knob(Knob& knob, std::string_view comment) {
    const std::string_view first = comment.substr(0, comment.find_first_of(" \t:,;"));
    const std::string_view rest = comment.substr(first.size());
    const bool has_colon = rest == ":" || rest.starts_with(": ");
    if (knob.steps() || !(has_colon || std::ranges::count(common_units, first) > 0)) {
        knob.about = comment;
        return;
    }
    knob.unit = first;
    // A unit that is part of the sentence stays in it.
    knob.about = rest.starts_with(' ') ? comment : trimmed(rest.substr(rest.empty() ? 0 : 1));
}

} // namespace rondo
