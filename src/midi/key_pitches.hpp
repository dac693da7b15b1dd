// The pitch of each key on each channel of a port, as tuning messages have left it.
#pragma once

#include "midi/tuning.hpp"

#include <map>

namespace rondo {

class KeyPitches {
public:
    /// A `tuning` other than equal temperament overrides the messages that tune keys and scales.
    explicit KeyPitches(const Tuning& tuning) : tuning_(tuning) {}

    /// Any other message is ignored.
    void take(const MidiMessage& message);
    void choose_program(std::size_t channel, std::size_t program) {
        channels_.at(channel).program = program;
    }
    /// The tuning programs stay stored.
    void reset();

    /// In Hz. Nothing for a silent key.
    [[nodiscard]] std::optional<double> frequency(std::size_t channel, std::size_t key) const;

private:
    struct Channel {
        std::size_t program = 0;
        double key_shift = 0;
        std::array<double, 12> scale{};
    };

    Tuning tuning_;
    bool is_equal_ = tuning_ == Tuning();
    std::map<std::pair<std::size_t, std::size_t>, double> notes_; // by program and key
    std::array<Channel, channels_a_port> channels_{};
    double master_fine_ = 0; // semitones, as are all the rest
    double master_coarse_ = 0;
};

} // namespace rondo
