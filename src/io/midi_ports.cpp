#include "io/midi_ports.hpp"

#include "io/midi_system.hpp"

namespace rondo {

std::vector<MidiPort> midi_input_ports() {
    std::vector<MidiPort> ports;
    for (const RtMidi::Api system : midi_systems()) {
        if (const std::unique_ptr<RtMidiIn> client = open_midi_client(system)) {
            for (const std::string& name : port_names(*client)) {
                ports.push_back({name, RtMidi::getApiDisplayName(system)});
            }
        }
    }
    return ports;
}

} // namespace rondo
