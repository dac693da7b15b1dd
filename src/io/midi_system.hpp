// RtMidi's clients, opened with no exception and no chatter.
#pragma once

#include <RtMidi.h>

#include <memory>

namespace rondo {

std::vector<RtMidi::Api> midi_systems();

/// Null if that system is not running. Later failures show only in what the client returns.
std::unique_ptr<RtMidiIn> open_midi_client(RtMidi::Api system);

/// In the order of their numbers, which shift whenever one comes or goes.
std::vector<std::string> port_names(RtMidiIn& client);

} // namespace rondo
