#include "midi/tuning.hpp"

#include <algorithm>

namespace rondo {

Tuning::Tuning() {
    for (std::size_t key = 0; key < key_count; ++key) {
        frequencies_[key] = note_frequency(static_cast<double>(key));
    }
}

Score Tuning::retune(Score score) const {
    constexpr double grid = 1e9; // rounds away the logarithm's error, so that a key stays whole
    const auto starts_note = [](const ScoreEvent& event) {
        return event.kind == ScoreEvent::Kind::note_on;
    };
    for (ScoreEvent& event : score.events) {
        if (starts_note(event)) {
            const double written = 69 + 12 * std::log2(event.freq / note_frequency(69));
            const double key = std::clamp(std::round(written * grid) / grid, 0.0, key_count - 1.0);
            const auto below = frequency(static_cast<std::size_t>(key));
            const auto above = frequency(static_cast<std::size_t>(std::ceil(key)));
            event.freq =
                below && above ? *below * std::pow(*above / *below, key - std::floor(key)) : 0;
        }
    }
    std::erase_if(score.events,
                  [&](const ScoreEvent& event) { return starts_note(event) && event.freq == 0; });
    return score;
}

} // namespace rondo
