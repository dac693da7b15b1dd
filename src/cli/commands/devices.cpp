#include "cli/commands/commands.hpp"
#include "io/devices/audio_system.hpp"
#include "io/devices/midi_ports.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

void print_devices() {
    const AudioSystem audio;
    fmt::print("Audio devices:{}\n", audio.devices().empty() ? " none" : "");
    for (const AudioDevice& device : audio.devices()) {
        fmt::print("{:4}  {} ({}): {} out, {} in, {:g} Hz{}\n", device.number, device.name,
                   device.host, device.outputs, device.inputs, device.usual_rate,
                   device.is_default_output ? ", the default" : "");
    }
    const std::vector<MidiPort> ports = midi_input_ports();
    fmt::print("MIDI inputs:{}\n", ports.empty() ? " none" : "");
    for (const MidiPort& port : ports) {
        fmt::print("      {} ({})\n", port.name, port.host);
    }
}

} // namespace

Command devices_command() {
    return {"devices", "Show the audio and MIDI devices", {"rondo devices"}, print_devices};
}

} // namespace rondo
