// The events of one track of a MIDI file. It mends or skips what is damaged, and never throws.
#pragma once

#include "midi/flaws.hpp"
#include "midi/message.hpp"

#include <optional>

namespace rondo {

struct TrackEvent {
    enum class Kind : std::uint8_t { message, exclusive, port, tempo, track_end, other };

    std::uint64_t tick = 0;
    Kind kind = Kind::other;
    MidiMessage message{};
    std::uint32_t tempo = 0; // microseconds a beat
    std::uint8_t port = 0;
    std::string_view exclusive{}; // what follows the F0
};

class TrackReader {
public:
    enum class Ending : std::uint8_t { marked, unmarked, cut_off };

    /// `bytes` are the file's, up to the track's end. `number` counts from 1.
    TrackReader(std::string_view bytes, std::size_t start, std::size_t number, MidiFlaws& flaws)
        : bytes_(bytes), at_(start), number_(number), flaws_(flaws) {}

    /// Ticks count from the track's start. The last event is a `track_end`, marked or not.
    TrackEvent next();

    /// After the last event.
    [[nodiscard]] Ending ending() const { return ending_; }
    [[nodiscard]] std::size_t offset() const { return at_; }

private:
    [[nodiscard]] std::optional<std::size_t> next_good_event(std::size_t from) const;

    std::string_view bytes_;
    std::size_t at_;
    std::size_t number_;
    MidiFlaws& flaws_;
    std::uint64_t tick_ = 0;
    std::uint8_t running_status_ = 0;
    Ending ending_ = Ending::unmarked;
};

/// Whether a track's chunk starts `bytes`. Its length's first byte, 0, tells it from text.
inline bool starts_track(std::string_view bytes) {
    return bytes.starts_with(std::string_view("MTrk\0", 5));
}

} // namespace rondo
