// From a MIDI file's messages to a score.
#pragma once

#include "midi/interpreter.hpp"
#include "midi/midi_file.hpp"

namespace rondo {

struct MidiScore {
    Score score; // every note in it ends
    std::vector<std::string> warnings;
};

MidiScore score_of(MidiFile file, const MidiOptions& options);

} // namespace rondo
