#include "io/midi_system.hpp"

#include "io/audio_system.hpp"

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

std::vector<RtMidi::Api> midi_systems() {
    std::vector<RtMidi::Api> systems;
    RtMidi::getCompiledApi(systems);
    return systems;
}

std::unique_ptr<RtMidiIn> open_midi_client(RtMidi::Api system) {
    silence_audio_libraries();
    const MutedErrorStream muted;
    try {
        auto client = std::make_unique<RtMidiIn>(system, "Rondo");
        client->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
        return client;
    } catch (const RtMidiError&) {
        return nullptr;
    }
}

std::vector<std::string> port_names(RtMidiIn& client) {
    std::vector<std::string> names(client.getPortCount());
    for (unsigned port = 0; port < names.size(); ++port) {
        names[port] = client.getPortName(port);
    }
    return names;
}

} // namespace rondo
