// The values that options take, read the same way in every locale. These throw UsageError.
#pragma once

#include "cli/usage_error.hpp"
#include "io/files/sound_format.hpp"
#include "midi/interpreter.hpp"
#include "series/options.hpp"
#include "synth/compiled_patch.hpp"

namespace rondo {

double parse_number(std::string_view text, double lowest, double highest);
double parse_seconds(std::string_view text);
std::uint64_t parse_whole_number(std::string_view text, std::uint64_t lowest,
                                 std::uint64_t highest);
/// `NAME=VALUE`.
KnobSetting parse_knob_setting(std::string_view text);
/// `all`, or numbers and ranges such as `1,2,5-8`.
ChannelSet parse_channels(std::string_view text);
/// False for the first, and true for the second.
bool parse_either(std::string_view text, std::string_view first, std::string_view second);
/// It has no ending that promises another kind of file.
std::string parse_svg_path(const std::string& text);
Engine parse_engine(std::string_view text);
Voicing parse_voicing(std::string_view text);
SampleFormat parse_sample_format(std::string_view text);
series::Form parse_series_form(std::string_view text);
series::Format parse_series_format(std::string_view text);
/// `M/N`.
std::pair<std::size_t, std::size_t> parse_pade_degrees(std::string_view text);

} // namespace rondo
