// A system that carries MIDI between programs and keyboards: ALSA's sequencer, or JACK.
#pragma once

#include "io/devices/midi_ports.hpp"

#include <cstdint>
#include <functional>
#include <memory>

namespace rondo {

/// Takes one message. It may be called on the audio thread.
using MidiReceiver = std::function<void(std::span<const std::uint8_t>)>;

/// One of our ports. It calls its receiver until it is destroyed, which is before its system is.
class MidiInput {
public:
    virtual ~MidiInput() = default;

    /// How many ports are connected to it.
    [[nodiscard]] virtual std::size_t senders() const = 0;
};

class MidiSystem {
public:
    /// Gives null while the system is not running.
    using Opener = std::function<std::unique_ptr<MidiSystem>()>;

    virtual ~MidiSystem() = default;

    [[nodiscard]] virtual bool is_lost() const = 0;
    virtual std::vector<MidiPort> ports() = 0;

    /// Null if it cannot be opened.
    virtual std::unique_ptr<MidiInput> listen_to(const MidiPort& port, MidiReceiver receiver) = 0;
    /// Likewise, for the input that other programs connect to by themselves.
    virtual std::unique_ptr<MidiInput> open_own_input(MidiReceiver receiver) = 0;
    [[nodiscard]] virtual MidiPort own_input() const = 0;
};

std::unique_ptr<MidiSystem> open_alsa_midi();
std::unique_ptr<MidiSystem> open_jack_midi();

/// Both of them, ALSA first.
std::vector<MidiSystem::Opener> midi_systems();

} // namespace rondo
