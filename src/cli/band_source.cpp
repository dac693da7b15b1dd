#include "cli/band_source.hpp"

#include "cli/patch_source.hpp"
#include "cli/values.hpp"
#include "reading/input_file.hpp"
#include "reading/number.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

std::optional<std::string_view> BandRequest::first_option() const {
    return map              ? std::optional("--band")
           : !parts.empty() ? std::optional("--part")
           : reverb         ? std::optional("--reverb")
           : stems          ? std::optional("--stems")
                            : std::nullopt;
}

void add_band_options(Command& command, BandRequest& band) {
    const auto take_part = [&band](const std::string& text) {
        const std::size_t equals = text.find('=');
        const auto channel = read_number<std::size_t>(std::string_view(text).substr(0, equals));
        if (!channel || *channel < 1 || *channel > channel_count || equals >= text.size() - 1) {
            throw UsageError(
                fmt::format("`{}` is not of the form CHANNEL=PATCH, with a channel from "
                            "1 to {}, as in 2=cello",
                            text, channel_count));
        }
        band.parts[*channel - 1] = text.substr(equals + 1);
    };
    command.add({"--part", "CHANNEL=PATCH",
                 "Give a channel of the band to a patch; may be repeated", take_part});
    command.add(
        {"--band", "FILE", "Lines that replace those of `rondo list --band`", store(band.map)});
    command.add({"--reverb", "AMOUNT", "Scales the band's room; 0 is dry (1)",
                 store(band.reverb, parse_number, 0.0, most_reverb)});
}

BandSetup load_band(const BandRequest& request) {
    BandSetup setup{.reverb = request.reverb.value_or(1)};
    if (request.map) {
        setup.map.read(source_of_file(*request.map, FileKind::band_map),
                       std::filesystem::path(*request.map).parent_path());
    }
    for (const auto& [channel, patch] : request.parts) {
        setup.map.assign(channel, {fmt::format("--part {}", channel + 1), patch});
    }
    return setup;
}

bool names_song(const std::string& path) {
    constexpr std::size_t telling_bytes = 16;
    if (std::ranges::any_of(std::array{".mid", ".midi", ".kar", ".rmi", ".smf"},
                            [&](const char* ending) { return has_ending(path, ending); })) {
        return true;
    }
    try {
        std::error_code ignored; // a pipe cannot be read twice
        return path != "-" && std::filesystem::is_regular_file(path, ignored) &&
               kind_of(path, read_start(path, telling_bytes)) == FileKind::midi;
    } catch (const UnreadableFile&) {
        return false; // reading it as a patch will say why
    }
}

} // namespace rondo
