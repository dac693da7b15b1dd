// What MIDI messages mean: keys, pedals, bends and MPE zones become a score's events. Files and
// live ports go through the same rules.
#pragma once

#include "midi/key_pitches.hpp"

#include <bitset>
#include <functional>
#include <map>

namespace rondo {

using ChannelSet = std::bitset<channels_a_port>;

struct MidiOptions {
    /// On every port. Without it, all; but drums are left out unless it is for a band.
    std::optional<ChannelSet> channels{};
    Tuning tuning{};
    /// Programs are passed on, and the keys of drums are neither tuned nor bent.
    bool is_for_band = false;
};

/// For one port. It allocates, so it is not for the audio thread.
class MidiInterpreter {
public:
    using Sink = std::function<void(const ScoreEvent&)>;

    /// Notes are numbered upwards from `first_note`.
    MidiInterpreter(const MidiOptions& options, Sink sink, NoteId first_note = 0);

    /// Promises that each note-on of this key gets a note-off of its own, so that its notes may
    /// overlap. Any other key that is struck twice ends its first note, and cannot stick.
    void allow_overlap(std::size_t channel, std::size_t key);

    void interpret(const MidiMessage& message, double seconds = 0);

    /// Ends every note, whatever holds it.
    void end_notes(double seconds = 0);
    /// For a patch that reads the sustain pedal itself, and would ring on.
    void lift_pedals();
    /// Also returns the bends, pedals and pressures to rest, as when the sender has gone.
    void reset(double seconds = 0);

    /// Whether a channel has played since its last all-sound-off.
    [[nodiscard]] bool may_ring() const { return may_ring_.any(); }
    /// When each note whose key is still down began.
    [[nodiscard]] std::vector<double> onsets_of_keys_down() const;

private:
    static constexpr unsigned no_parameter = 0x3FFF;

    struct Note {
        NoteId id = 0;
        double onset = 0;
        double velocity = 0;
    };
    using Notes = std::multimap<std::size_t, Note>; // by key, and then oldest first

    struct Channel {
        Notes down;
        Notes pedalled; // the key is up
        std::bitset<key_count> may_overlap;
        bool sustains = false;
        std::optional<std::bitset<key_count>> sostenuto; // the keys that the pedal caught
        std::optional<std::size_t> master;               // of the MPE zone that it is a member of
        unsigned parameter = no_parameter;               // the RPN that data entry sets
        std::array<unsigned, 3> parameters{2U << 7U, 0x2000, 0x2000}; // RPN 0 to 2, in 14 bits
        double wheel = 0;                                             // -1 to 1
        double bend = 0; // semitones, as last given out
        ControllerSet moved;
        unsigned bank = 0; // controller 0
        std::size_t program = 0;
        bool is_drum_part = false;
        bool is_fixed_part = false;   // made so by a system-exclusive message, not by its bank
        std::size_t told_program = 0; // as last given out
    };

    void emit(std::size_t channel, ScoreEvent event);
    [[nodiscard]] bool plays_drums(std::size_t channel) const;
    [[nodiscard]] bool is_heard(std::size_t channel) const;
    /// The channel, and the members of its zone if it is an MPE master.
    [[nodiscard]] std::vector<std::size_t> governed_by(std::size_t channel) const;

    void press(std::size_t channel, std::size_t key, double velocity);
    void end_restruck(std::size_t channel, std::size_t key, double velocity);
    void lift(std::size_t channel, Notes::iterator note);
    void end(std::size_t channel, Notes& notes, Notes::iterator first, Notes::iterator last);
    void end_all(std::size_t channel);
    [[nodiscard]] bool is_pedalled(std::size_t channel, std::size_t key) const;
    void move_pedal(std::size_t channel, std::size_t number, bool is_down);

    void control(std::size_t channel, std::size_t number, unsigned value);
    void set_controller(std::size_t channel, std::size_t number, unsigned value);
    void set_voicing(std::size_t channel, std::size_t number, double value);
    void set_master_volume(double value);
    void rest(std::size_t channel, std::size_t number);
    void change_program(std::size_t channel, std::size_t program);
    void tell_programs();
    void obey(const MidiMessage& exclusive);
    void reset_all(bool is_xg);
    void change_mode(std::size_t channel, std::size_t number);
    void reset_controllers(std::size_t channel);
    void enter_data(std::size_t channel, std::size_t number, unsigned value);
    void set_zone(std::size_t master, std::size_t members);
    void update_bends();

    MidiOptions options_;
    Sink sink_;
    NoteId next_note_;
    double now_ = 0;
    std::array<Channel, channels_a_port> channels_;
    KeyPitches pitches_;
    ChannelSet may_ring_;
    bool is_xg_ = false;
    double master_volume_ = 1;
};

} // namespace rondo
