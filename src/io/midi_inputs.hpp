// Listens to MIDI ports by name, as they come and go.
#pragma once

#include "io/midi_ports.hpp"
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

    /// Takes the port with the name `wanted`, or else each that has it as a part of its name, in
    /// any case: so all, if it is empty. Those that are there now are open when this returns.
    MidiInputs(std::string wanted, MakeListener make_listener);
    MidiInputs(const MidiInputs&) = delete;
    MidiInputs& operator=(const MidiInputs&) = delete;
    ~MidiInputs();

    [[nodiscard]] std::size_t open_ports() const;

private:
    class Hub;
    std::unique_ptr<Hub> hub_;
};

} // namespace rondo
