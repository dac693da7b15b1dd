// MIDI ports as a stream of a score's events. A port that goes takes its notes with it.
#pragma once

#include "io/devices/midi_inputs.hpp"
#include "midi/interpreter.hpp"
#include "playback/notices.hpp"

namespace rondo {

struct LiveMidiOptions {
    std::string ports{}; // as for MidiInputs
    MidiOptions playing{ChannelSet().set()};
    bool expects_port = true; // so that having none is worth a warning
};

class LiveMidi {
public:
    /// `sink` is called on other threads, one at a time. Its notes' ids differ from any score's.
    LiveMidi(LiveMidiOptions options, MidiInterpreter::Sink sink, NoticeBoard& notices);

private:
    std::unique_ptr<MidiListener> listen_to(const MidiPort& port);

    LiveMidiOptions options_;
    MidiInterpreter::Sink sink_;
    NoticeBoard& notices_;
    NoteId ports_heard_ = 0;
    MidiInputs inputs_; // last: its threads use all the rest
};

} // namespace rondo
