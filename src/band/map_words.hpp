// The words of a line in a band's map. These throw ProgramError.
#pragma once

#include "band/band_map.hpp"

namespace rondo {

constexpr std::string_view example_map_line = R"(a line is like `25 guitar "Nylon" -2dB decay=4`)";

/// Up to any comment. Spaces between double quotes do not end a word.
std::vector<Span> words_of(const Source& source, std::string_view line);
std::string unquoted(const Span& word);

bool starts_with_digit(const Span& word);
/// `5` or `5-8`, counted from 1, as the numbers from 0 that they stand for.
std::vector<std::size_t> numbers_in(const Span& word, std::string_view noun, std::size_t most);

bool is_gain(const Span& word);
/// As a factor.
double gain_in(const Span& word);

/// What may follow the patch. An instrument's own trim and curve stand where it has neither.
struct LineSettings {
    std::optional<double> trim{};
    double gain = 1;
    std::optional<double> velocity_curve{};
    KnobRequest knobs{};
};

LineSettings read_line_settings(std::span<const Span> words);

} // namespace rondo
