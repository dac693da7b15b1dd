// The text form of a score: "C4~ E4:1.5 r:0.25 G4+Bb4+74:2".
#pragma once

#include "synth/score.hpp"

#include <string_view>

namespace rondo {

/// Throws ProgramError, with a caret under the fault in a source named `--notes`.
Score parse_notes(std::string_view text);

/// What an instrument plays when it is given no notes.
Score default_phrase();

} // namespace rondo
