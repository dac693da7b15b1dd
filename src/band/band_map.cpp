#include "band/band_map.hpp"

#include "band/map_words.hpp"
#include "language/shipped.hpp"
#include "reading/input_file.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>
#include <strings.h>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_lines = 1000;

Source read_patch_file(const fs::path& path, const Span& place) {
    try {
        return {path, read_text(fs::absolute(path), FileKind::program).text};
    } catch (const UnreadableFile& unreadable) {
        fail(place, fmt::format("cannot read {}: {}", path.string(), unreadable.cause()));
    }
}

/// From a comment such as `-- Woodblock (unpitched); 48-84`.
std::string title_in(std::string_view line) {
    const std::size_t dashes = line.find("-- ");
    const std::string_view comment =
        dashes == std::string_view::npos ? "" : line.substr(dashes + 3);
    return std::string(
        comment.substr(0, std::min(comment.find(';'), comment.find(" (unpitched)"))));
}

} // namespace

BandMap::BandMap() {
    read({"general-midi.band", std::string(shipped_band().front().text)}, {});
    shipped_ = of_program_;
    shipped_lines_ = instruments_.size();
}

void BandMap::read(const Source& map, const fs::path& folder) {
    std::size_t lines = 0;
    for (std::string_view rest = map.text; !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        if (const std::vector<Span> words = words_of(map, line); !words.empty()) {
            if (++lines > most_lines) {
                fail(words.front(), fmt::format("a map may name at most {} patches", most_lines));
            }
            read_line(words, folder);
            if (shipped_lines_ == 0) {
                instruments_.back().title = title_in(line);
            }
        }
    }
}

void BandMap::read_line(std::span<const Span> words, const fs::path& folder) {
    const auto after = [&](std::size_t count) {
        if (words.size() <= count) {
            fail(words.back(), "a patch must follow this", std::string(example_map_line));
        }
        return words.subspan(count);
    };
    const std::string opening = plain_text(words.front().text());
    if (opening == "room") {
        const bool is_none = after(1).size() == 1 && words[1].text() == "none";
        room_ = is_none ? std::nullopt : std::optional(add_named(after(1), folder));
    } else if (opening == "channel") {
        const auto channels = numbers_in(after(1).front(), "channel", channel_count);
        set_channels(channels, after(2), folder);
    } else if (opening == "drums" && (!starts_with_digit(after(1).front()) || is_gain(words[1]))) {
        std::vector<std::size_t> all(first_kit);
        std::iota(all.begin(), all.end(), 0);
        set_programs(all, first_kit, after(1), folder);
    } else if (opening == "drums") {
        const auto programs = numbers_in(words[1], "program", first_kit);
        set_programs(programs, first_kit, after(2), folder);
    } else if (starts_with_digit(words.front())) {
        const auto programs = numbers_in(words.front(), "program", first_kit);
        set_programs(programs, 0, after(1), folder);
    } else {
        fail(words.front(), "a line starts with a program's number, `drums`, `channel` or `room`",
             std::string(example_map_line));
    }
}

/// A gain in the patch's place keeps each program's patch.
void BandMap::set_programs(const std::vector<std::size_t>& programs, std::size_t first,
                           std::span<const Span> words, const fs::path& folder) {
    const bool keeps_patches = is_gain(words.front());
    std::map<std::size_t, std::size_t> made;
    for (const std::size_t program : programs) {
        std::size_t& instrument = of_program_.at(first + program);
        const auto [known, is_new] = made.try_emplace(keeps_patches ? instrument : 0);
        if (is_new) {
            known->second = keeps_patches ? add(instruments_[instrument],
                                                words.front().through(words.back()), words)
                                          : add_named(words, folder);
            instruments_.back().plays_drums = first == first_kit;
        }
        instrument = known->second;
    }
}

/// A gain by itself leaves the channels their programs.
void BandMap::set_channels(const std::vector<std::size_t>& channels, std::span<const Span> words,
                           const fs::path& folder) {
    const bool is_muted = words.front().text() == "none";
    if (is_muted || is_gain(words.front())) {
        if (words.size() > 1) {
            fail(words[1], "with no patch named, nothing may follow",
                 "a channel's programs may differ, so name the patch that this is for");
        }
        for (const std::size_t channel : channels) {
            channel_gains_[channel] = is_muted ? 0 : gain_in(words.front());
        }
        return;
    }
    const std::size_t instrument = add_named(words, folder);
    for (const std::size_t channel : channels) {
        assigned_[channel] = instrument;
    }
}

std::optional<std::size_t> BandMap::program_named(std::string_view name) const {
    for (std::size_t program = 0; program < program_count && shipped_lines_ > 0; ++program) {
        if (::strcasecmp(title_of(program).c_str(), std::string(name).c_str()) == 0) {
            return program;
        }
    }
    return std::nullopt;
}

/// As in an import, a name with a `.` or a `/` is a file's.
BandInstrument BandMap::find(const Span& word, const fs::path& folder) const {
    const std::string name = unquoted(word);
    if (name.find_first_of("./") != std::string::npos) {
        return {fs::path(name).stem(), read_patch_file(folder / name, word)};
    }
    if (const auto program = read_number<std::size_t>(name)) {
        if (*program < 1 || *program > first_kit) {
            fail(word, fmt::format("programs go from 1 to {}", first_kit));
        }
        return instruments_[shipped_.at(*program - 1)];
    }
    std::vector<std::string> names;
    for (const ShippedFile& file : shipped_instruments()) {
        if (file.name == name) {
            return {name, {name + ".rondo", std::string(file.text)}};
        }
        names.emplace_back(file.name);
    }
    if (const std::optional<std::size_t> program = program_named(name)) {
        return instruments_[shipped_.at(*program)];
    }
    std::optional<std::string> nearest = nearest_name(name, names);
    for (std::size_t program = 0; program < first_kit && !nearest && shipped_lines_ > 0;
         ++program) {
        if (name.size() > 2 && ::strcasestr(title_of(program).c_str(), name.c_str()) != nullptr) {
            nearest = fmt::format(R"("{}")", title_of(program));
        }
    }
    fail(word, fmt::format("there is no shipped instrument `{}`", name),
         nearest
             ? fmt::format("did you mean `{}`?", *nearest)
             : fmt::format("`rondo list --band` shows them; a file of yours is `{}.rondo`", name));
}

/// A shipped patch has the trim and the curve of its line in the shipped map: that with the same
/// preset, or else its first.
std::size_t BandMap::add_named(std::span<const Span> words, const fs::path& folder) {
    BandInstrument instrument = find(words.front(), folder);
    if (instrument.title.empty()) {
        const std::optional<std::string> preset = read_line_settings(words.subspan(1)).knobs.preset;
        const BandInstrument* usual = nullptr;
        for (const BandInstrument& line : std::span(instruments_).first(shipped_lines_)) {
            if (line.source.text == instrument.source.text &&
                (usual == nullptr ||
                 (line.knobs.preset == preset && usual->knobs.preset != preset))) {
                usual = &line;
            }
        }
        instrument.trim = usual != nullptr ? usual->trim : 1;
        instrument.velocity_curve = usual != nullptr ? usual->velocity_curve : 1;
    }
    return add(std::move(instrument), words.front().through(words.back()), words.subspan(1));
}

std::size_t BandMap::add(BandInstrument instrument, const Span& place,
                         std::span<const Span> words) {
    LineSettings settings = read_line_settings(words);
    instrument.trim = settings.trim.value_or(instrument.trim);
    instrument.gain *= settings.gain;
    instrument.velocity_curve = settings.velocity_curve.value_or(instrument.velocity_curve);
    instrument.knobs.preset =
        settings.knobs.preset ? settings.knobs.preset : instrument.knobs.preset;
    std::ranges::move(settings.knobs.settings, std::back_inserter(instrument.knobs.settings));
    instrument.is_from_user = shipped_lines_ > 0;
    if (instrument.is_from_user) { // finding a line takes time, and the shipped map has no faults
        instrument.place = place;
    }
    instruments_.push_back(std::move(instrument));
    return instruments_.size() - 1;
}

void BandMap::assign(std::size_t channel, const Source& patch) {
    const Span whole = Span::of(patch, patch.text);
    const std::optional<std::size_t> program = program_named(patch.text);
    if (std::error_code ignored; fs::is_regular_file(patch.text, ignored)) {
        assigned_[channel] =
            add({fs::path(patch.text).stem(), read_patch_file(patch.text, whole)}, whole, {});
    } else if (const std::vector<Span> words = words_of(patch, patch.text); words.empty()) {
        fail(whole, "a patch must follow the `=`", "as in --part 2=cello");
    } else if (program && words.size() > 1) { // a name that would need quotes in a map
        assigned_[channel] = add(instruments_[shipped_.at(*program)], whole, {});
    } else {
        set_channels({channel}, words, {});
    }
}

std::size_t BandMap::instrument_for(std::size_t channel, std::size_t program) const {
    const auto own = assigned_.find(channel);
    return own != assigned_.end() ? own->second : of_program_.at(program);
}

double BandMap::gain_of(std::size_t channel, std::size_t instrument) const {
    const auto own = channel_gains_.find(channel);
    return instruments_[instrument].trim * instruments_[instrument].gain *
           (own != channel_gains_.end() ? own->second : 1);
}

} // namespace rondo
