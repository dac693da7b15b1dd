// The music that the options name.
#pragma once

#include "cli/commands.hpp"

namespace rondo {

/// Equal temperament, unless a Scala file is named.
Tuning load_tuning(const ScoreOptions& options);

/// The notes, the MIDI file, or else the default phrase. Prints any warnings about them.
Score load_score(const ScoreOptions& options, const Tuning& tuning);

} // namespace rondo
