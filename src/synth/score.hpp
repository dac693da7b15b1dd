// Music as timed events, whatever it was written in.
#pragma once

#include "language/knob.hpp"

#include <cmath>
#include <cstdint>
#include <vector>

namespace rondo {

/// Pairs a note's end with its start. Notes that are held together need different ids.
using NoteId = std::uint64_t;

/// Eight MIDI ports of 16.
constexpr std::size_t channel_count = 128;
/// Of any music or render.
constexpr double longest_seconds = 1e6;

constexpr std::uint8_t portamento_time_controller = 5;
constexpr std::uint8_t portamento_controller = 65;
constexpr std::uint8_t reverb_controller = 91;
constexpr std::uint8_t mono_controller = 126; // 0 stands for controller 127, poly mode
/// Hands a matter of voicing back to the patch, or the reverb send back to the band. As the value
/// of a controller, a patch reads it as 0.
constexpr double unset_value = -1;

constexpr std::size_t first_kit = 128;
constexpr std::size_t program_count = 2 * first_kit;

/// What a channel plays until it is told otherwise: drums on each port's tenth, and else a piano.
constexpr std::size_t first_program(std::size_t channel) {
    return channel % 16 == 9 ? first_kit : 0;
}

struct ScoreEvent {
    enum class Kind : std::uint8_t {
        note_on,
        note_off,
        bend,          // of a channel's notes; `value` is in semitones
        controller,    // of a channel; `value` is 0 to 1
        note_pressure, // of one note; `value` is 0 to 1
        all_notes_off, // releases every note
        all_sound_off, // fades every note out
        voicing,       // of a channel, by one of the controllers above; `value` is 0 to 1, or unset
        // Only for a band:
        program,          // of a channel; `value` counts from 0, or for drums from `first_kit`
        channel_sound_off // fades a channel's notes out
    };

    double seconds = 0;
    Kind kind = Kind::note_on;
    NoteId note = 0;
    double freq = 0;             // Hz, before any bend; note_on only
    double velocity = 0;         // 0 to 1; note_on only
    std::uint8_t channel = 0;    // from 0
    std::uint8_t controller = 0; // a MIDI controller's number, or one under `bpm_controller`
    double value = 0;
    bool leaves_channel = false; // note_off only: as in MPE, the note no longer follows its channel
};

struct TempoChange {
    double seconds = 0;
    double beats = 0; // by then
    double bpm = default_bpm;

    [[nodiscard]] double beats_at(double time) const { return beats + (time - seconds) * bpm / 60; }
};

struct Score {
    std::vector<ScoreEvent> events; // in order of time
    double seconds = 0;             // the written length, with any rest at the end
    /// In order of time, from 0. Empty if the music states no tempo.
    std::vector<TempoChange> tempo_map{};
};

/// Equal temperament, with MIDI note 69 at 440 Hz.
inline double note_frequency(double midi_number) {
    return 440 * std::exp2((midi_number - 69) / 12);
}

/// From 0 to 127.
inline std::size_t nearest_note(double hertz) {
    return static_cast<std::size_t>(
        std::fmin(std::fmax(69.5 + 12 * std::log2(hertz / 440), 0), 127));
}

} // namespace rondo
