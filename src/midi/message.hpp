// A MIDI message, as a file or a port delivers it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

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
        bend,
        master_volume // system-exclusive; its 14 bits are laid out as a bend's
    };

    std::uint8_t status = 0; // 0x80 to 0xF0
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

/// Reads a system-exclusive message from after its F0. Nothing unless it sets the master volume:
/// the universal one, Roland's GS or Yamaha's XG, for any device number.
inline std::optional<MidiMessage> exclusive_message(std::span<const std::uint8_t> bytes) {
    using Bytes = std::initializer_list<std::uint8_t>;
    const auto is = [&](std::uint8_t maker, Bytes address, std::size_t data_bytes) {
        return bytes.size() >= 2 + address.size() + data_bytes && bytes[0] == maker &&
               std::ranges::equal(bytes.subspan(2, address.size()), address) &&
               std::ranges::max(bytes.subspan(2 + address.size(), data_bytes)) < 0x80;
    };
    if (is(0x7F, {0x04, 0x01}, 2)) {
        return MidiMessage{0xF0, bytes[4], bytes[5]};
    }
    // 129 n/16383 is n/127.
    if (is(0x41, {0x42, 0x12, 0x40, 0x00, 0x04}, 1)) {
        return MidiMessage{0xF0, bytes[7], bytes[7]};
    }
    if (is(0x43, {0x4C, 0x00, 0x00, 0x04}, 1) && bytes[1] >> 4U == 1) {
        return MidiMessage{0xF0, bytes[6], bytes[6]};
    }
    return std::nullopt;
}

} // namespace rondo
