// The band that the options ask for.
#pragma once

#include "band/band_options.hpp"
#include "cli/command.hpp"

namespace rondo {

struct BandRequest {
    std::optional<std::string> map;
    std::map<std::size_t, std::string> parts; // by channel, from 0
    std::optional<double> reverb;
    std::optional<std::string> stems; // a folder

    /// The name of one that was given.
    [[nodiscard]] std::optional<std::string_view> first_option() const;
};

/// --band, --part and --reverb.
void add_band_options(Command& command, BandRequest& band);

BandSetup load_band(const BandRequest& request);

/// Whether it is a MIDI file, or is named as one.
bool names_song(const std::string& path);

} // namespace rondo
