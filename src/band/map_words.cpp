#include "band/map_words.hpp"

#include "reading/file_kind.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr double least_decibels = -100;
constexpr double most_decibels = 40;
constexpr std::string_view trim_start = "trim:";
constexpr std::string_view curve_start = "vel^";
constexpr double steepest_curve = 8;

double gain_after(std::size_t skipped, const Span& word) {
    const std::string text = plain_text(word.text()).substr(skipped);
    const auto decibels = has_ending(text, "dB")
                              ? read_number<double>(text.substr(0, text.size() - 2))
                              : std::nullopt;
    if (!decibels || *decibels < least_decibels || *decibels > most_decibels) {
        fail(word, fmt::format("a gain goes from {}dB to {:+}dB", least_decibels, most_decibels),
             "write it with no space, as in `-2.5dB`; a preset's name goes in quotes");
    }
    return std::pow(10, *decibels / 20);
}

} // namespace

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
             std::string(example_map_line));
    }
    std::vector<std::size_t> numbers;
    for (std::size_t number = *first; number <= *last; ++number) {
        numbers.push_back(number - 1);
    }
    return numbers;
}

bool is_gain(const Span& word) {
    const std::string text = plain_text(word.text());
    return text.find_first_of("+-.0123456789") == 0 && has_ending(text, "dB");
}

double gain_in(const Span& word) {
    return gain_after(0, word);
}

LineSettings read_line_settings(std::span<const Span> words) {
    LineSettings read;
    for (const Span& word : words) {
        const std::string plain = plain_text(word.text());
        const std::string text = unquoted(word);
        const std::size_t equals = plain.starts_with('"') ? std::string::npos : text.rfind('=');
        if (equals != std::string::npos && equals > 0) {
            read.knobs.settings.push_back({text.substr(0, equals), 0, text.substr(equals + 1)});
        } else if (plain.starts_with(trim_start)) {
            read.trim = gain_after(trim_start.size(), word);
        } else if (plain.starts_with(curve_start)) {
            const auto power = read_number<double>(plain.substr(curve_start.size()));
            if (!power || *power < 0 || *power > steepest_curve) {
                fail(word,
                     fmt::format("a velocity curve goes from vel^0 to vel^{}", steepest_curve));
            }
            read.velocity_curve = power;
        } else if (plain.find_first_of("+-.0123456789") == 0) {
            read.gain *= gain_in(word);
        } else if (read.knobs.preset) {
            fail(word, fmt::format("`{}` is the preset already", *read.knobs.preset),
                 "a name with spaces goes in quotes, and a knob is set as in `decay=4`");
        } else {
            read.knobs.preset = text;
        }
    }
    return read;
}

} // namespace rondo
