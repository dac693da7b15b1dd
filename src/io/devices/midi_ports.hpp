// The machine's MIDI ports, and the choice among them by name.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace rondo {

struct MidiPort {
    std::string name;
    std::string host;             // ALSA or Jack
    std::string bridge_names{};   // if it may be JACK's copy of an ALSA port: all its names
    bool feeds_own_input = false; // someone has connected it to the input named Rondo
};

/// The ports that notes can come from, on every MIDI system that is running.
std::vector<MidiPort> midi_input_ports();

/// The port named `wanted`; or else those that have that name but for ALSA's numbers, which change
/// when a keyboard is plugged in again; or else each that has it as a part of its name. Case does
/// not matter, and an empty name takes all.
std::vector<MidiPort> choose_midi_ports(std::span<const MidiPort> ports, const std::string& wanted);

/// The name that a port has now, if only ALSA's numbers have changed; otherwise `name`.
std::string current_name(std::span<const MidiPort> ports, const std::string& name);

/// Whether `port` is JACK's copy of the ALSA port `original`, and so carries the same keys.
bool is_bridge_to(const MidiPort& port, const MidiPort& original);

} // namespace rondo
