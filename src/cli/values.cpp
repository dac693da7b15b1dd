#include "cli/values.hpp"

#include "reading/file_kind.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"
#include "synth/score.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

template <typename Number> std::optional<Number> read(std::string_view written) {
    return read_number<Number>(plain_text(written));
}

[[noreturn]] void refuse(std::string_view text, std::string_view wanted) {
    throw UsageError(fmt::format("`{}` is not {}", text, wanted));
}

std::string_view comma_hint(std::string_view text) {
    return text.find(',') == std::string_view::npos ? "" : "; write decimals with a point";
}

} // namespace

double parse_number(std::string_view text, double lowest, double highest) {
    const std::optional<double> value = read<double>(text);
    if (!value || *value < lowest || *value > highest) {
        refuse(text, fmt::format("a number from {} to {}{}", lowest, highest, comma_hint(text)));
    }
    return *value;
}

double parse_seconds(std::string_view text) {
    return parse_number(text, 0, longest_seconds);
}

std::uint64_t parse_whole_number(std::string_view text, std::uint64_t lowest,
                                 std::uint64_t highest) {
    const std::optional<std::uint64_t> value = read<std::uint64_t>(text);
    if (!value || *value < lowest || *value > highest) {
        refuse(text, fmt::format("a whole number from {} to {}", lowest, highest));
    }
    return *value;
}

KnobSetting parse_knob_setting(std::string_view text) {
    const std::size_t equals = text.rfind('='); // a knob's name may be any string
    if (equals == std::string_view::npos || equals == 0) {
        refuse(text, "of the form NAME=VALUE");
    }
    return {std::string(text.substr(0, equals)), 0, std::string(text.substr(equals + 1))};
}

ChannelSet parse_channels(std::string_view text) {
    ChannelSet channels;
    if (text == "all") {
        return channels.set();
    }
    for (std::size_t start = 0; start <= text.size();) {
        const std::string_view part = text.substr(start, text.find(',', start) - start);
        const std::size_t dash = part.find('-');
        const auto first = read<std::size_t>(part.substr(0, dash));
        const auto last =
            dash == std::string_view::npos ? first : read<std::size_t>(part.substr(dash + 1));
        if (!first || !last || *first < 1 || *first > *last || *last > channels_a_port) {
            refuse(text, "`all` or a list of channels from 1 to 16, such as 1,2,5-8");
        }
        for (std::size_t channel = *first; channel <= *last; ++channel) {
            channels.set(channel - 1);
        }
        start += part.size() + 1;
    }
    return channels;
}

bool parse_either(std::string_view text, std::string_view first, std::string_view second) {
    if (text != first && text != second) {
        refuse(text, fmt::format("{} or {}", first, second));
    }
    return text == second;
}

std::string parse_svg_path(const std::string& text) {
    if (std::filesystem::path(text).has_extension() && !has_ending(text, ".svg")) {
        throw UsageError(fmt::format("a plot is an SVG file, so `{}` should end in .svg", text));
    }
    return text;
}

Engine parse_engine(std::string_view text) {
    return parse_either(text, "native", "lazy") ? Engine::lazy : Engine::native;
}

Voicing parse_voicing(std::string_view text) {
    const std::optional<Voicing> voicing = voicing_named(text);
    if (!voicing) {
        refuse(text, "poly, mono or legato");
    }
    return *voicing;
}

SampleFormat parse_sample_format(std::string_view text) {
    const std::optional<SampleFormat> format = sample_format_named(text);
    if (!format) {
        refuse(text, "pcm16, pcm24, float or double; the file's ending chooses its kind");
    }
    return *format;
}

series::Form parse_series_form(std::string_view text) {
    return parse_either(text, "horner", "maclaurin") ? series::Form::maclaurin
                                                     : series::Form::horner;
}

series::Format parse_series_format(std::string_view text) {
    using series::Format;
    constexpr auto formats =
        std::to_array<std::pair<std::string_view, Format>>({{"text", Format::text},
                                                            {"lines", Format::lines},
                                                            {"json", Format::json},
                                                            {"latex", Format::latex},
                                                            {"bfile", Format::bfile}});
    for (const auto& [name, format] : formats) {
        if (text == name) {
            return format;
        }
    }
    refuse(text, "text, lines, json, latex or bfile");
}

std::pair<std::size_t, std::size_t> parse_pade_degrees(std::string_view text) {
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos) {
        refuse(text, "two degrees, as in 3/4");
    }
    return {parse_whole_number(text.substr(0, slash), 0, series::highest_pade_degree),
            parse_whole_number(text.substr(slash + 1), 0, series::highest_pade_degree)};
}

} // namespace rondo
