#include "synth/voicing/voicing.hpp"

#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

/// What follows the marker on each line that starts with it, up to any further comment.
std::vector<Span> values_after(std::string_view marker, const Source& source) {
    std::vector<Span> values;
    for (const std::string_view line : find_lines(source.text, marker)) {
        std::string_view value = unindented(line.substr(line.find(':') + 1));
        value = value.substr(0, value.find("--"));
        values.push_back(Span::of(source, value.substr(0, value.find_last_not_of(" \t") + 1)));
    }
    return values;
}

std::optional<ChokeGroup> read_choke_group(const std::string& text) {
    ChokeGroup group;
    for (std::size_t end = 0, at = 0; (at = text.find_first_not_of(" \t,", end)) < text.size();) {
        end = text.find_first_of(" \t,", at);
        const auto key = read_number<std::size_t>(std::string_view(text).substr(at, end - at));
        if (!key || *key >= group.size()) {
            return std::nullopt;
        }
        group.set(*key);
    }
    return group.any() ? std::optional(group) : std::nullopt;
}

} // namespace

std::optional<Voicing> voicing_named(std::string_view name) {
    const auto* const found = std::ranges::find(voicing_names, name);
    return found == voicing_names.end()
               ? std::nullopt
               : std::optional(static_cast<Voicing>(found - voicing_names.begin()));
}

VoicingComments read_voicing_comments(const Source& source) {
    constexpr std::size_t most_warnings = 20;
    VoicingComments read;
    const auto warn = [&](const Span& value, std::string_view cause, std::string hint) {
        if (read.warnings.size() < most_warnings) {
            read.warnings.push_back(
                {value, fmt::format("this line sets nothing: {}", cause), std::move(hint)});
        }
    };
    for (const Span& value : values_after(voicing_marker, source)) {
        const std::string word = plain_text(value.text());
        if (const std::optional<Voicing> voicing = voicing_named(word)) {
            read.choice.voicing = voicing;
            read.voicing_value = value;
        } else {
            const auto nearest = nearest_name(word, {voicing_names.begin(), voicing_names.end()});
            warn(value, "the voicing is `poly`, `mono` or `legato`",
                 nearest ? fmt::format("did you mean `{}`?", *nearest) : "");
        }
    }
    for (const Span& value : values_after(glide_marker, source)) {
        const std::optional<double> seconds = read_number<double>(plain_text(value.text()));
        if (seconds && *seconds >= 0 && *seconds <= longest_glide) {
            read.choice.glide = seconds;
            read.glide_value = value;
        } else {
            warn(value, fmt::format("the glide is a number of seconds from 0 to {}", longest_glide),
                 "write it with a decimal point and no unit, as in `-- glide: 0.06`");
        }
    }
    for (const Span& value : values_after(choke_marker, source)) {
        const std::optional<ChokeGroup> group = read_choke_group(plain_text(value.text()));
        if (!group) {
            warn(value, "a choke group is a list of MIDI notes from 0 to 127",
                 "write them as numbers, as in `-- choke: 42 44 46`");
        } else if (read.choke_groups.size() == most_choke_groups) {
            warn(value, fmt::format("a file may have at most {} choke groups", most_choke_groups),
                 "");
        } else {
            read.choke_groups.push_back(*group);
        }
    }
    return read;
}

} // namespace rondo
