// System-exclusive messages: the universal ones, Roland's GS and Yamaha's XG.
#pragma once

#include "midi/message.hpp"

#include <array>
#include <span>

namespace rondo {

/// What one message sets, whatever its device number. It never allocates.
class ExclusiveSettings {
public:
    /// `bytes` follow the F0. A message that is unknown or too short sets nothing.
    explicit ExclusiveSettings(std::span<const std::uint8_t> bytes);

    [[nodiscard]] std::span<const MidiMessage> messages() const {
        return std::span(messages_).first(count_);
    }

private:
    using Bytes = std::span<const std::uint8_t>;

    void add(Exclusive what, double value = 0, std::size_t first = 0, std::size_t second = 0);
    void read_universal(Bytes data, bool is_real_time);
    void read_tuning(Bytes data);
    void tune_key(std::size_t program, std::size_t key, Bytes pitch);
    void tune_scale(Bytes data, std::size_t bytes_each);
    void read_gs(Bytes data);
    void read_xg(Bytes data);

    std::array<MidiMessage, 12 * channels_a_port> messages_{}; // a scale for every channel
    std::size_t count_ = 0;
};

} // namespace rondo
