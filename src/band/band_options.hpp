#pragma once

#include "band/band_map.hpp"
#include "synth/compiled_patch.hpp"
#include "synth/synth_options.hpp"

namespace rondo {

constexpr double most_reverb = 4;

/// What a user chooses.
struct BandSetup {
    BandMap map{};
    double reverb = 1;        // scales every channel's send
    bool keeps_stems = false; // only for a render
};

struct BandOptions {
    BandSetup setup{};
    /// For every part. Its `score` is the song, which the band reads only while it is constructed.
    CompileOptions compile{};
    SynthOptions synth{};
    /// Events that are not in the song may come too.
    bool is_open_ended = false;
};

} // namespace rondo
