// Standard MIDI files, of types 0, 1 and 2, as one list of messages in real time.
#pragma once

#include "midi/message.hpp"
#include "synth/score.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace rondo {

struct TimedMessage {
    double seconds = 0;
    MidiMessage message;
    std::uint8_t port = 0; // as the file numbers it
};

struct MidiFile {
    std::string name;
    std::vector<TimedMessage> messages;   // by time; at one time, resets and then track by track
    double seconds = 0;                   // up to the last event of any kind
    std::vector<std::string> warnings;    // about damage that was played round
    std::vector<TempoChange> tempo_map{}; // as in a Score
};

/// Plays round what damage it can. Otherwise throws std::runtime_error, with the name and the byte.
MidiFile parse_midi_file(std::string name, std::string_view bytes);

} // namespace rondo
