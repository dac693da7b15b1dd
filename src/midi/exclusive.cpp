#include "midi/exclusive.hpp"

#include <algorithm>

namespace rondo {
namespace {

constexpr std::uint8_t roland = 0x41;
constexpr std::uint8_t yamaha = 0x43;
constexpr std::uint8_t universal = 0x7E;
constexpr std::uint8_t universal_real_time = 0x7F;
constexpr double middle_of_7_bits = 0x40;
constexpr double middle_of_14_bits = 0x2000;
constexpr std::size_t pitch_classes = 12;

/// Whether `data` starts so, and has at least `more` bytes after that.
bool opens_with(std::span<const std::uint8_t> data, std::initializer_list<std::uint8_t> start,
                std::size_t more = 0) {
    return data.size() >= start.size() + more &&
           std::ranges::equal(data.first(start.size()), start);
}

double fourteen_bits(unsigned high, unsigned low) {
    return high << 7U | low;
}

/// GS and XG write the master tuning as four nibbles, in tenths of a cent.
double semitones_in_nibbles(std::span<const std::uint8_t> nibbles) {
    unsigned tenths = 0;
    for (const unsigned nibble : nibbles.first(4)) {
        tenths = tenths << 4U | (nibble & 0x0FU);
    }
    return std::clamp((tenths - 1024.0) / 1000, -1.0, 1.0);
}

} // namespace

ExclusiveSettings::ExclusiveSettings(Bytes bytes) {
    bytes = {bytes.begin(), std::ranges::find_if(bytes, [](unsigned byte) { return byte > 0x7F; })};
    if (bytes.size() < 2) {
        return;
    }
    const Bytes data = bytes.subspan(2);
    if (bytes[0] == universal || bytes[0] == universal_real_time) {
        read_universal(data, bytes[0] == universal_real_time);
    } else if (bytes[0] == roland && opens_with(data, {0x42, 0x12}, 4)) {
        read_gs(data.subspan(2));
    } else if (bytes[0] == yamaha && bytes[1] >> 4U == 1 && opens_with(data, {0x4C}, 4)) {
        read_xg(data.subspan(1));
    }
}

void ExclusiveSettings::add(Exclusive what, double value, std::size_t first, std::size_t second) {
    if (count_ < messages_.size()) {
        messages_[count_++] = {0xF0, static_cast<std::uint8_t>(first),
                               static_cast<std::uint8_t>(second), what, value};
    }
}

void ExclusiveSettings::read_universal(Bytes data, bool is_real_time) {
    if (opens_with(data, {0x08}, 2)) {
        read_tuning(data.subspan(1));
    } else if (!is_real_time) {
        if (opens_with(data, {0x09, 0x01}) || opens_with(data, {0x09, 0x03})) {
            add(Exclusive::reset);
        }
    } else if (opens_with(data, {0x04, 0x01}, 2)) {
        add(Exclusive::master_volume, fourteen_bits(data[3], data[2]) / 0x3FFF);
    } else if (opens_with(data, {0x04, 0x03}, 2)) {
        add(Exclusive::master_fine_tuning, fourteen_bits(data[3], data[2]) / middle_of_14_bits - 1);
    } else if (opens_with(data, {0x04, 0x04}, 2)) {
        add(Exclusive::master_coarse_tuning, data[3] - middle_of_7_bits);
    }
}

/// The MIDI Tuning Standard. All its banks count as one.
void ExclusiveSettings::read_tuning(Bytes data) {
    constexpr std::size_t name_bytes = 16;
    const std::uint8_t form = data[0];
    const bool has_bank = form == 0x04 || form == 0x07;
    data = data.subspan(has_bank ? 2 : 1);
    if ((form == 0x01 || form == 0x04) && data.size() >= 1 + name_bytes + 3 * key_count) {
        for (std::size_t key = 0; key < key_count; ++key) {
            tune_key(data[0], key, data.subspan(1 + name_bytes + 3 * key));
        }
    } else if ((form == 0x02 || form == 0x07) && data.size() >= 2) {
        for (std::size_t n = 0; n < std::min<std::size_t>(data[1], (data.size() - 2) / 4); ++n) {
            tune_key(data[0], data[2 + 4 * n], data.subspan(3 + 4 * n));
        }
    } else if (form == 0x08 || form == 0x09) {
        tune_scale(data, form == 0x08 ? 1 : 2);
    }
}

void ExclusiveSettings::tune_key(std::size_t program, std::size_t key, Bytes pitch) {
    if (!opens_with(pitch, {0x7F, 0x7F, 0x7F})) { // which means no change
        add(Exclusive::key_tuning, pitch[0] + fourteen_bits(pitch[1], pitch[2]) / 0x4000, program,
            key);
    }
}

void ExclusiveSettings::tune_scale(Bytes data, std::size_t bytes_each) {
    if (data.size() < 3 + pitch_classes * bytes_each) {
        return;
    }
    const unsigned channels = unsigned{data[0]} << 14U | unsigned{data[1]} << 7U | data[2];
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        for (std::size_t step = 0; step < pitch_classes && (channels >> channel & 1U) != 0;
             ++step) {
            const Bytes offset = data.subspan(3 + step * bytes_each);
            add(Exclusive::scale_tuning,
                bytes_each == 1 ? (offset[0] - middle_of_7_bits) / 100
                                : fourteen_bits(offset[0], offset[1]) / middle_of_14_bits - 1,
                channel, step);
        }
    }
}

/// An address of three bytes, its data, and a checksum, which real files often get wrong.
void ExclusiveSettings::read_gs(Bytes data) {
    constexpr std::size_t scale_address = 0x40;
    if (opens_with(data, {0x40, 0x00, 0x7F, 0x00}) || opens_with(data, {0x00, 0x00, 0x7F})) {
        add(Exclusive::reset);
    } else if (opens_with(data, {0x40, 0x00, 0x00}, 4)) {
        add(Exclusive::master_fine_tuning, semitones_in_nibbles(data.subspan(3)));
    } else if (opens_with(data, {0x40, 0x00, 0x04})) {
        add(Exclusive::master_volume, data[3] / 127.0);
    } else if (opens_with(data, {0x40, 0x00, 0x05})) {
        add(Exclusive::master_coarse_tuning, data[3] - middle_of_7_bits);
    } else if (data[0] == 0x40 && data[1] >> 4U == 1) {
        // GS numbers its parts from the drums.
        const std::size_t part = data[1] & 0x0FU;
        const std::size_t channel = part == 0 ? 9 : part <= 9 ? part - 1 : part;
        if (data[2] == 0x15) {
            add(Exclusive::drum_part, 0, channel, data[3]);
        } else if (data[2] == 0x16) {
            add(Exclusive::key_shift, data[3] - middle_of_7_bits, channel);
        }
        for (std::size_t n = 3, step = data[2] - scale_address;
             n + 1 < data.size() && step < pitch_classes; ++n, ++step) {
            add(Exclusive::scale_tuning, (data[n] - middle_of_7_bits) / 100, channel, step);
        }
    }
}

/// An address of three bytes, and its data.
void ExclusiveSettings::read_xg(Bytes data) {
    constexpr std::size_t scale_address = 0x41;
    if (opens_with(data, {0x00, 0x00, 0x7E}) || opens_with(data, {0x00, 0x00, 0x7F})) {
        add(Exclusive::xg_reset);
    } else if (opens_with(data, {0x00, 0x00, 0x00}, 4)) {
        add(Exclusive::master_fine_tuning, semitones_in_nibbles(data.subspan(3)));
    } else if (opens_with(data, {0x00, 0x00, 0x04})) {
        add(Exclusive::master_volume, data[3] / 127.0);
    } else if (opens_with(data, {0x00, 0x00, 0x06})) {
        add(Exclusive::master_coarse_tuning, data[3] - middle_of_7_bits);
    } else if (data[0] == 0x08 && data[1] < channels_a_port) {
        if (data[2] == 0x07) {
            add(Exclusive::drum_part, 0, data[1], data[3]);
        } else if (data[2] == 0x08) {
            add(Exclusive::key_shift, data[3] - middle_of_7_bits, data[1]);
        } else if (const std::size_t step = data[2] - scale_address; step < pitch_classes) {
            add(Exclusive::scale_tuning, (data[3] - middle_of_7_bits) / 100, data[1], step);
        }
    }
}

} // namespace rondo
