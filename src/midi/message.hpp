// A MIDI channel message, as a file or a port delivers it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace rondo {

constexpr std::size_t key_count = 128;

struct MidiMessage {
    enum class Kind : std::uint8_t {
        note_off = 0x8,
        note_on,
        key_pressure,
        controller,
        program,
        channel_pressure,
        bend
    };

    std::uint8_t status = 0; // 0x80 to 0xEF
    std::uint8_t first = 0;  // 0 to 127, as is the second
    std::uint8_t second = 0;

    /// A note-on with no velocity counts as the note-off that it stands for.
    [[nodiscard]] Kind kind() const {
        const auto written = static_cast<Kind>(status >> 4U);
        return written == Kind::note_on && second == 0 ? Kind::note_off : written;
    }
    [[nodiscard]] std::size_t channel() const { return status & 0x0FU; }
    [[nodiscard]] std::size_t data_bytes() const {
        return kind() == Kind::program || kind() == Kind::channel_pressure ? 1 : 2;
    }
};

} // namespace rondo
