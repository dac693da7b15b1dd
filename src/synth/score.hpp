// Music as timed events, whatever it was written in.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace rondo {

/// Pairs a note's end with its start. Notes that are held together need different ids.
using NoteId = std::uint64_t;

struct ScoreEvent {
    enum class Kind : std::uint8_t { note_on, note_off };

    double seconds = 0;
    Kind kind = Kind::note_on;
    NoteId note = 0;
    double freq = 0;     // Hz; note_on only
    double velocity = 0; // 0 to 1; note_on only
};

struct Score {
    std::vector<ScoreEvent> events; // in order of time
    double seconds = 0;             // the written length, with any rest at the end
};

/// Equal temperament, with MIDI note 69 at 440 Hz.
inline double note_frequency(double midi_number) {
    return 440 * std::exp2((midi_number - 69) / 12);
}

} // namespace rondo
