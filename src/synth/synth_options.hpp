#pragma once

#include <cstdint>
#include <optional>

namespace rondo {

constexpr std::size_t live_voice_limit = 64;

struct SynthOptions {
    double rate = 48000; // what the patch was compiled for
    /// At least 1. With a limit, all memory is taken up front and a note too many steals a voice.
    /// With none, there are as many voices as the music needs.
    std::optional<std::size_t> voice_limit{};
    std::uint64_t seed = 0;
    /// A live synth is always stereo, has a voice limit, silences a voice that blows up and plays
    /// on, and can be steered through its remote.
    bool is_live = false;
    /// Else a live patch sounds sooner, and its controls move in steps for its first moment.
    bool waits_for_ramps = true;
};

} // namespace rondo
