#include "midi/key_pitches.hpp"

namespace rondo {

void KeyPitches::take(const MidiMessage& message) {
    if (message.is(Exclusive::master_fine_tuning)) {
        master_fine_ = message.value;
    } else if (message.is(Exclusive::master_coarse_tuning)) {
        master_coarse_ = message.value;
    } else if (message.is(Exclusive::key_shift)) {
        channels_.at(message.first).key_shift = message.value;
    } else if (message.is(Exclusive::scale_tuning) && is_equal_) {
        channels_.at(message.first).scale.at(message.second) = message.value;
    } else if (message.is(Exclusive::key_tuning) && is_equal_) {
        notes_[{message.first, message.second}] = message.value;
    }
}

void KeyPitches::reset() {
    channels_ = {};
    master_fine_ = master_coarse_ = 0;
}

std::optional<double> KeyPitches::frequency(std::size_t channel, std::size_t key) const {
    const Channel& state = channels_.at(channel);
    const auto retuned = notes_.find({state.program, key});
    const std::optional<double> hertz =
        retuned != notes_.end() ? note_frequency(retuned->second) : tuning_.frequency(key);
    const double semitones =
        master_fine_ + master_coarse_ + state.key_shift + state.scale.at(key % state.scale.size());
    return hertz ? std::optional(*hertz * std::exp2(semitones / 12)) : std::nullopt;
}

} // namespace rondo
