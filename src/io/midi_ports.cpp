#include "io/midi_ports.hpp"

#include "io/audio_system.hpp"

#include <RtMidi.h>

#include <iostream>

namespace rondo {
namespace {

/// RtMidi's constructors complain on std::cerr before an error handler can be set.
class MutedErrorStream {
public:
    MutedErrorStream() : buffer_(std::cerr.rdbuf(nullptr)) {}
    MutedErrorStream(const MutedErrorStream&) = delete;
    MutedErrorStream& operator=(const MutedErrorStream&) = delete;
    ~MutedErrorStream() { std::cerr.rdbuf(buffer_); }

private:
    std::streambuf* buffer_;
};

} // namespace

std::vector<MidiPort> midi_input_ports() {
    silence_audio_libraries();
    const MutedErrorStream muted;
    std::vector<RtMidi::Api> systems;
    RtMidi::getCompiledApi(systems);
    std::vector<MidiPort> ports;
    for (const RtMidi::Api system : systems) {
        try {
            RtMidiIn input(system, "Rondo");
            for (unsigned port = 0, count = input.getPortCount(); port < count; ++port) {
                ports.push_back({input.getPortName(port), RtMidi::getApiDisplayName(system)});
            }
        } catch (const RtMidiError&) {
            continue; // this system is not running; another may be
        }
    }
    return ports;
}

} // namespace rondo
