#include "band/band_map.hpp"

#include "language/shipped.hpp"
#include "reading/input_file.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_lines = 1000;
constexpr double least_decibels = -100;
constexpr double most_decibels = 40;
constexpr std::string_view curve_start = "vel^";
constexpr double steepest_curve = 8;
constexpr std::string_view example_line = R"(a line is like `25 guitar "Nylon" -2dB decay=4`)";

/// Up to any comment. Spaces between double quotes do not end a word.
std::vector<Span> words_of(const Source& source, std::string_view line) {
    std::vector<Span> words;
    for (line = unindented(line); !line.empty(); line = unindented(line)) {
        if (plain_text(line.substr(0, 8)).starts_with("--")) {
            break;
        }
        std::size_t length = 0;
        bool is_quoted = false;
        while (length < line.size()) {
            const Character next = first_character(line.substr(length));
            if (!is_quoted && (next.plain == " " || next.plain == "\t")) {
                break;
            }
            is_quoted = is_quoted != (next.plain == "\"");
            length += next.written.size();
        }
        words.push_back(Span::of(source, line.substr(0, std::max<std::size_t>(length, 1))));
        if (is_quoted) {
            fail(words.back(), "this quote is not closed", "end it with `\"` on the same line");
        }
        line.remove_prefix(words.back().text().size());
    }
    return words;
}

std::string unquoted(const Span& word) {
    std::string text;
    for (std::string_view rest = word.text(); !rest.empty();) {
        const Character next = first_character(rest);
        text += next.plain == "\"" ? "" : next.written;
        rest.remove_prefix(next.written.size());
    }
    return text;
}

bool starts_with_digit(const Span& word) {
    return word.text().front() >= '0' && word.text().front() <= '9';
}

/// `5` or `5-8`, counted from 1, as the numbers from 0 that they stand for.
std::vector<std::size_t> numbers_in(const Span& word, std::string_view noun, std::size_t most) {
    const std::string text = plain_text(word.text());
    const std::size_t dash = text.find('-');
    const auto first = read_number<std::size_t>(std::string_view(text).substr(0, dash));
    const auto last = dash == std::string::npos
                          ? first
                          : read_number<std::size_t>(std::string_view(text).substr(dash + 1));
    if (!first || !last || *first < 1 || *first > *last || *last > most) {
        fail(word,
             fmt::format("`{}` is no {} from 1 to {}, nor a range such as 5-8", text, noun, most),
             std::string(example_line));
    }
    std::vector<std::size_t> numbers;
    for (std::size_t number = *first; number <= *last; ++number) {
        numbers.push_back(number - 1);
    }
    return numbers;
}

Source read_patch_file(const fs::path& path, const Span& place) {
    try {
        return {path, read_text(fs::absolute(path), FileKind::program).text};
    } catch (const UnreadableFile& unreadable) {
        fail(place, fmt::format("cannot read {}: {}", path.string(), unreadable.cause()));
    }
}

/// As in an import, a name with a `.` or a `/` is a file's.
Source find_patch(const Span& word, const fs::path& folder) {
    const std::string name = unquoted(word);
    if (name.find_first_of("./") != std::string::npos) {
        return read_patch_file(folder / name, word);
    }
    std::vector<std::string> names;
    for (const ShippedFile& file : shipped_instruments()) {
        if (file.name == name) {
            return {name + ".rondo", std::string(file.text)};
        }
        names.emplace_back(file.name);
    }
    const std::optional<std::string> nearest = nearest_name(name, names);
    fail(word, fmt::format("there is no shipped instrument `{}`", name),
         nearest ? fmt::format("did you mean `{}`?", *nearest)
                 : fmt::format("`rondo list` shows them; a file of yours is `{}.rondo`", name));
}

void read_word(const Span& word, BandInstrument& instrument) {
    const std::string plain = plain_text(word.text());
    const std::string text = unquoted(word);
    const std::size_t equals = plain.starts_with('"') ? std::string::npos : text.rfind('=');
    if (equals != std::string::npos && equals > 0) {
        instrument.knobs.settings.push_back({text.substr(0, equals), 0, text.substr(equals + 1)});
    } else if (plain.starts_with(curve_start)) {
        const auto power = read_number<double>(plain.substr(curve_start.size()));
        if (!power || *power < 0 || *power > steepest_curve) {
            fail(word, fmt::format("a velocity curve goes from vel^0 to vel^{}", steepest_curve));
        }
        instrument.velocity_curve = *power;
    } else if (plain.find_first_of("+-.0123456789") == 0) {
        const auto decibels = has_ending(plain, "dB")
                                  ? read_number<double>(plain.substr(0, plain.size() - 2))
                                  : std::nullopt;
        if (!decibels || *decibels < least_decibels || *decibels > most_decibels) {
            fail(word,
                 fmt::format("a gain goes from {}dB to {:+}dB", least_decibels, most_decibels),
                 "write it with no space, as in `-2.5dB`; a preset's name goes in quotes");
        }
        instrument.gain *= std::pow(10, *decibels / 20);
    } else if (instrument.knobs.preset) {
        fail(word, fmt::format("`{}` is the preset already", *instrument.knobs.preset),
             "a name with spaces goes in quotes, and a knob is set as in `decay=4`");
    } else {
        instrument.knobs.preset = text;
    }
}

} // namespace

BandMap::BandMap() {
    read({"general-midi.band", std::string(shipped_band().front().text)}, {});
    is_shipped_read_ = true;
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
        }
    }
}

void BandMap::read_line(std::span<const Span> words, const fs::path& folder) {
    const auto after = [&](std::size_t count) {
        if (words.size() <= count) {
            fail(words.back(), "a patch must follow this", std::string(example_line));
        }
        return words.subspan(count);
    };
    const auto give = [&](const std::vector<std::size_t>& programs, std::size_t first,
                          std::size_t instrument) {
        for (const std::size_t program : programs) {
            of_program_.at(first + program) = instrument;
        }
    };
    const std::string opening = plain_text(words.front().text());
    if (opening == "room") {
        const bool is_none = after(1).size() == 1 && words[1].text() == "none";
        room_ = is_none ? std::nullopt : std::optional(add(after(1), folder));
    } else if (opening == "channel") {
        const auto channels = numbers_in(after(1).front(), "channel", channel_count);
        const std::size_t instrument = add(after(2), folder);
        for (const std::size_t channel : channels) {
            assigned_[channel] = instrument;
        }
    } else if (opening == "drums" && !starts_with_digit(after(1).front())) {
        std::ranges::fill(std::span(of_program_).subspan(first_kit), add(after(1), folder));
        instruments_.back().plays_drums = true;
    } else if (opening == "drums") {
        const auto programs = numbers_in(words[1], "program", first_kit);
        give(programs, first_kit, add(after(2), folder));
        instruments_.back().plays_drums = true;
    } else if (starts_with_digit(words.front())) {
        const auto programs = numbers_in(words.front(), "program", first_kit);
        give(programs, 0, add(after(1), folder));
    } else {
        fail(words.front(), "a line starts with a program's number, `drums`, `channel` or `room`",
             std::string(example_line));
    }
}

std::size_t BandMap::add(std::span<const Span> words, const fs::path& folder) {
    BandInstrument instrument{.name = fs::path(unquoted(words.front())).stem(),
                              .source = find_patch(words.front(), folder),
                              .is_from_user = is_shipped_read_};
    if (is_shipped_read_) { // finding a place's line takes time, and the shipped map has no faults
        instrument.place = words.front().through(words.back());
    }
    for (const Span& word : words.subspan(1)) {
        read_word(word, instrument);
    }
    instruments_.push_back(std::move(instrument));
    return instruments_.size() - 1;
}

void BandMap::assign(std::size_t channel, const Source& patch) {
    const Span whole = Span::of(patch, patch.text);
    if (std::error_code ignored; fs::is_regular_file(patch.text, ignored)) {
        instruments_.push_back({.name = fs::path(patch.text).stem(),
                                .source = read_patch_file(patch.text, whole),
                                .place = whole,
                                .is_from_user = true});
        assigned_[channel] = instruments_.size() - 1;
        return;
    }
    const std::vector<Span> words = words_of(patch, patch.text);
    if (words.empty()) {
        fail(whole, "a patch must follow the `=`", "as in --part 2=cello");
    }
    if (const auto program = read_number<std::size_t>(words.front().text())) {
        if (*program < 1 || *program > first_kit) {
            fail(words.front(), fmt::format("programs go from 1 to {}", first_kit));
        }
        BandInstrument instrument = instruments_[of_program_.at(*program - 1)];
        instrument.place = whole;
        instrument.is_from_user = true;
        for (const Span& word : std::span(words).subspan(1)) {
            read_word(word, instrument);
        }
        instruments_.push_back(std::move(instrument));
        assigned_[channel] = instruments_.size() - 1;
    } else {
        assigned_[channel] = add(words, {});
    }
}

std::size_t BandMap::instrument_for(std::size_t channel, std::size_t program) const {
    const auto own = assigned_.find(channel);
    return own != assigned_.end() ? own->second : of_program_.at(program);
}

} // namespace rondo
