// Listens to MIDI ports by name, as they come and go.
#pragma once

#include "io/devices/midi_system.hpp"
#include "midi/message.hpp"

#include <functional>
#include <memory>

namespace rondo {

/// Hears one port. Listeners are called one at a time, on threads that may allocate and wait.
class MidiListener {
public:
    virtual ~MidiListener() = default;

    virtual void hear(const MidiMessage& message) = 0;
    /// Messages came too fast, and some were dropped.
    virtual void miss() = 0;
    /// The port has gone, and nothing more will come.
    virtual void lose() = 0;
};

class MidiInputs {
public:
    using MakeListener = std::function<std::unique_ptr<MidiListener>(const MidiPort&)>;

    /// Takes the ports that `choose_midi_ports` gives; those that are there now are open when this
    /// returns. It also keeps an input named Rondo on each system, for others to connect to.
    MidiInputs(std::string wanted, MakeListener make_listener,
               std::vector<MidiSystem::Opener> systems = midi_systems());
    MidiInputs(const MidiInputs&) = delete;
    MidiInputs& operator=(const MidiInputs&) = delete;
    ~MidiInputs();

    /// The input named Rondo does not count.
    [[nodiscard]] std::size_t open_ports() const;

private:
    class Hub;
    std::unique_ptr<Hub> hub_;
};

} // namespace rondo
