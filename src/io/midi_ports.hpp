// The machine's MIDI ports, through RtMidi.
#pragma once

#include <string>
#include <vector>

namespace rondo {

struct MidiPort {
    std::string name;
    std::string host; // ALSA or JACK
};

/// The ports that notes can come from, on every MIDI system that is running.
std::vector<MidiPort> midi_input_ports();

} // namespace rondo
