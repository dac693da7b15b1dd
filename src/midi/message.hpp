// A MIDI message, as a file or a port delivers it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace rondo {

constexpr std::size_t key_count = 128;
constexpr std::size_t channels_a_port = 16;

/// What a system-exclusive message sets. One that sets several things becomes several messages.
enum class Exclusive : std::uint8_t {
    master_volume, // `value` is 0 to 1
    reset,         // General MIDI's or GS's
    xg_reset,
    // The `value` of the next five is in semitones.
    master_fine_tuning,
    master_coarse_tuning,
    key_shift,    // of the channel `first`
    scale_tuning, // of the channel `first`, for the pitch class `second`
    key_tuning,   // in the tuning program `first`, the key `second` plays the note `value`
    drum_part     // the channel `first` plays drums if `second` is not 0
};

struct MidiMessage {
    enum class Kind : std::uint8_t {
        note_off = 0x8,
        note_on,
        key_pressure,
        controller,
        program,
        channel_pressure,
        bend,
        exclusive
    };

    std::uint8_t status = 0; // 0x80 to 0xF0
    std::uint8_t first = 0;  // 0 to 127, as is the second
    std::uint8_t second = 0;
    Exclusive exclusive = Exclusive::master_volume;
    double value = 0;

    /// A note-on with no velocity counts as the note-off that it stands for.
    [[nodiscard]] Kind kind() const {
        const auto written = static_cast<Kind>(status >> 4U);
        return written == Kind::note_on && second == 0 ? Kind::note_off : written;
    }
    [[nodiscard]] std::size_t channel() const { return status & 0x0FU; }
    [[nodiscard]] std::size_t data_bytes() const {
        return kind() == Kind::program || kind() == Kind::channel_pressure ? 1 : 2;
    }
    [[nodiscard]] bool is(Exclusive what) const {
        return kind() == Kind::exclusive && exclusive == what;
    }
    [[nodiscard]] bool is_reset() const { return is(Exclusive::reset) || is(Exclusive::xg_reset); }
};

} // namespace rondo
