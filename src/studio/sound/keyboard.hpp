// The computer's keys and the piano on the screen, played as one MIDI keyboard.
#pragma once

#include "midi/interpreter.hpp"

namespace rondo {

class Keyboard {
public:
    /// Whatever holds a note down: a physical key, or the mouse.
    using Finger = int;

    explicit Keyboard(MidiInterpreter::Sink sink) : interpreter_({}, std::move(sink), first_note) {}

    /// A finger holds one note, which it keeps whatever becomes of the octave.
    void press(Finger finger, int note, int note_velocity);
    void lift(Finger finger);
    void lift_all();
    void set_sustain(bool is_down);

    void shift_octave(int octaves);
    void shift_velocity(int steps);

    [[nodiscard]] bool is_down(int note) const;
    [[nodiscard]] bool sustains() const { return sustains_; }
    /// Of the computer's leftmost key.
    [[nodiscard]] int lowest_note() const { return lowest_note_; }
    [[nodiscard]] int velocity() const { return velocity_; }

private:
    static constexpr NoteId first_note = NoteId{1} << 62U; // apart from any score's or port's

    void send(MidiMessage::Kind kind, int first, int second);

    MidiInterpreter interpreter_;
    std::map<Finger, int> notes_;
    int lowest_note_ = 60;
    int velocity_ = 100;
    bool sustains_ = false;
};

/// The computer's keys that play notes, from C up, by their places on a US keyboard.
constexpr std::string_view note_keys = "AWSEDFTGYHUJKOLP;'";

/// Also Z and X for the octave, C and V for the velocity, and Space for the pedal.
void play_key(Keyboard& keyboard, char place, bool is_down);

} // namespace rondo
