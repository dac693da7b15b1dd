#include "playback/live_midi.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr NoteId notes_a_port = NoteId{1} << 40U;

/// Each port has its own keys and pedals.
class PortListener : public MidiListener {
public:
    PortListener(std::string name, MidiInterpreter interpreter, NoticeBoard& notices)
        : name_(std::move(name)), interpreter_(std::move(interpreter)), notices_(notices) {}

    void hear(const MidiMessage& message) override { interpreter_.interpret(message); }

    void miss() override {
        interpreter_.reset();
        notices_.warn(fmt::format("{} sent too much at once; its notes are released", name_));
    }

    void lose() override {
        interpreter_.reset();
        notices_.warn(fmt::format("lost the MIDI input {}; its notes are released", name_));
    }

private:
    std::string name_;
    MidiInterpreter interpreter_;
    NoticeBoard& notices_;
};

} // namespace

LiveMidi::LiveMidi(LiveMidiOptions options, MidiInterpreter::Sink sink, NoticeBoard& notices)
    : options_(std::move(options)), sink_(std::move(sink)), notices_(notices),
      inputs_(options_.ports, std::bind_front(&LiveMidi::listen_to, this)) {
    if (options_.expects_port && inputs_.open_ports() == 0) {
        notices_.warn(fmt::format("no MIDI input{} yet; waiting for one (see `rondo devices`)",
                                  options_.ports.empty() ? "" : " `" + options_.ports + '`'));
    }
}

std::unique_ptr<MidiListener> LiveMidi::listen_to(const MidiPort& port) {
    const std::string name = fmt::format("{} ({})", port.name, port.host);
    notices_.tell(fmt::format("Listening to {}.", name));
    return std::make_unique<PortListener>(
        name, MidiInterpreter(options_.playing, sink_, ++ports_heard_ * notes_a_port), notices_);
}

} // namespace rondo
