// From the options that `render`, `play` and `bench` share to the sound that they ask for.
#pragma once

#include "cli/band_source.hpp"
#include "cli/patch_source.hpp"
#include "cli/score_source.hpp"
#include "playback/renderer.hpp"

namespace rondo {

struct SoundOptions {
    PatchOptions patch;
    ScoreOptions score;
    BandRequest band;
    std::optional<double> bpm;
    VoicingChoice voicing;
    std::optional<double> seconds;
    KnobRequest knobs;
    std::optional<std::string> input;
    std::optional<std::size_t> voices;
    std::optional<std::size_t> block_frames;
    std::uint64_t seed = 0;
    bool has_midi_input = false;

    /// Once the options have been checked.
    [[nodiscard]] bool is_for_band() const { return patch.name.empty() && !patch.text; }
};

constexpr std::size_t largest_offline_block = 1 << 20;

void add_sound_options(Command& command, SoundOptions& sound,
                       std::size_t largest_block = largest_offline_block);

/// Reads the patch and the score.
RendererOptions load_sound(const SoundOptions& options, const Tuning& tuning);

inline RendererOptions load_sound(const SoundOptions& options) {
    return load_sound(options, load_tuning(options.score));
}

/// Options that the patch has no use for, and the like.
void warn_of_mismatches(const SoundOptions& options, const Renderer& renderer);

/// Once rendering is over: throws what stopped it, or warns if it was cut off.
void report_ending(Renderer& renderer);

} // namespace rondo
