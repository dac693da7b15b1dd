// From the options that `render`, `play` and `bench` share to the sound that they ask for.
#pragma once

#include "cli/score_source.hpp"

namespace rondo {

/// Reads the patch and the score.
RenditionOptions load_sound(const SoundOptions& options, const Tuning& tuning);

inline RenditionOptions load_sound(const SoundOptions& options) {
    return load_sound(options, load_tuning(options.score));
}

/// Options that the patch has no use for, and the like.
void warn_of_mismatches(const SoundOptions& options, const Rendition& rendition);

/// Once rendering is over: throws what stopped it, or warns if it was cut off.
void report_ending(Rendition& rendition);

} // namespace rondo
