#include "midi/midi_file.hpp"

#include "synth/score.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

namespace rondo {
namespace {

constexpr std::size_t chunk_head_bytes = 8;
constexpr std::size_t header_bytes = 6;
constexpr std::uint32_t default_tempo = 500000; // microseconds a beat: 120 BPM
constexpr std::size_t most_events = 4'000'000;

/// Thrown where the bytes run out in the middle of something.
struct CutOff : std::exception {};

struct TrackEvent {
    enum class Kind : std::uint8_t { message, tempo, track_end };

    std::uint64_t tick = 0;
    Kind kind = Kind::message;
    MidiMessage message{};
    std::uint32_t tempo = 0;
};

/// Time is summed in whole units and divided once, so no number of tempo changes can drift it.
struct TimeBase {
    std::uint64_t units_a_second = 0;
    std::optional<std::uint64_t> units_a_tick{}; // SMPTE; otherwise it is the tempo
};

class MidiFileParser {
public:
    MidiFileParser(std::string name, std::string_view bytes) : bytes_(bytes), end_(bytes.size()) {
        file_.name = std::move(name);
    }

    MidiFile parse() && {
        try {
            unwrap_riff();
            read_header();
        } catch (const CutOff&) {
            refuse(bytes_.size(), "the file ends inside its header");
        }
        read_chunks();
        place_in_time();
        return std::move(file_);
    }

private:
    [[noreturn]] void refuse(std::size_t offset, std::string_view cause) const {
        throw std::runtime_error(fmt::format("{}: at byte {}: {}", file_.name, offset, cause));
    }

    std::string_view take(std::size_t count) {
        if (count > end_ - at_) {
            throw CutOff();
        }
        at_ += count;
        return bytes_.substr(at_ - count, count);
    }

    std::uint8_t byte() { return static_cast<std::uint8_t>(take(1).front()); }

    std::uint32_t big_endian(int count) {
        std::uint32_t value = 0;
        while (count-- > 0) {
            value = value << 8U | byte();
        }
        return value;
    }

    std::uint32_t variable_length() {
        const std::size_t start = at_;
        for (std::uint32_t value = 0; at_ < start + 4;) {
            const std::uint8_t part = byte();
            value = value << 7U | (part & 0x7FU);
            if (part < 0x80) {
                return value;
            }
        }
        refuse(start, "a time or a length goes on for over four bytes");
    }

    std::uint8_t data_byte() {
        const std::uint8_t value = byte();
        if (value >= 0x80) {
            refuse(at_ - 1, fmt::format("a message's data must be under 128, not {}", value));
        }
        return value;
    }

    void unwrap_riff() {
        if (!bytes_.starts_with("RIFF")) {
            return;
        }
        take(chunk_head_bytes);
        if (take(4) != "RMID") {
            refuse(at_ - 4, "this RIFF file holds no MIDI; a sound file goes after --input");
        }
        while (true) {
            const bool is_data = take(4) == "data";
            const std::size_t size = __builtin_bswap32(big_endian(4));
            if (is_data) {
                end_ = std::min(end_, at_ + size);
                return;
            }
            take(size + size % 2);
        }
    }

    void read_header() {
        if (!bytes_.substr(at_).starts_with("MThd")) {
            refuse(at_, bytes_.empty() ? "the file is empty"
                                       : "this is not a MIDI file, which would start with `MThd`");
        }
        take(4);
        const std::size_t size = big_endian(4);
        if (size < header_bytes) {
            refuse(at_ - 4, fmt::format("the header has {} bytes, and needs 6", size));
        }
        const std::uint32_t type = big_endian(2);
        if (type > 2) {
            refuse(at_ - 2, fmt::format("the file's type is {}, not 0, 1 or 2", type));
        }
        tracks_follow_each_other_ = type == 2;
        promised_tracks_ = big_endian(2);
        read_time_base();
        take(size - header_bytes);
    }

    void read_time_base() {
        const std::uint64_t division = big_endian(2);
        if (division < 0x8000) {
            time_ = {division * 1000000};
        } else {
            const std::uint64_t frames = 256 - (division >> 8U);
            const std::uint64_t ticks = division & 0xFFU;
            if (frames != 24 && frames != 25 && frames != 29 && frames != 30) {
                refuse(at_ - 2,
                       fmt::format("SMPTE has 24, 25, 29 or 30 frames a second, not {}", frames));
            }
            // 29 stands for NTSC's 30000/1001.
            time_ = frames == 29 ? TimeBase{30000 * ticks, 1001} : TimeBase{frames * ticks, 1};
        }
        if (time_.units_a_second == 0) {
            refuse(at_ - 2, "the header divides time into 0 ticks");
        }
    }

    void read_chunks() {
        const std::size_t file_end = end_;
        std::size_t tracks = 0;
        bool is_cut_off = false;
        while (file_end - at_ >= chunk_head_bytes) {
            const bool is_track = take(4) == "MTrk";
            const std::size_t size = big_endian(4);
            const bool overruns = size > file_end - at_;
            end_ = overruns ? file_end : at_ + size;
            if (is_track) {
                ++tracks;
                const Ending ending = read_track();
                if (ending == Ending::cut_off || (overruns && ending == Ending::unmarked)) {
                    warn_once(is_cut_off, fmt::format("track {} is cut off", tracks));
                }
                // Some programs write too great a length, and the next track follows the mark.
                if (ending == Ending::marked &&
                    bytes_.substr(at_, end_ - at_).starts_with("MTrk")) {
                    end_ = at_;
                }
            }
            at_ = std::exchange(end_, file_end);
        }
        if (tracks == 0) {
            refuse(file_end, "the file ends with no track");
        }
        if (tracks < promised_tracks_) {
            warn_once(is_cut_off, fmt::format("the file ends after {} of its {} tracks", tracks,
                                              promised_tracks_));
        }
    }

    void warn_once(bool& has_warned, std::string_view damage) {
        if (!std::exchange(has_warned, true)) {
            file_.warnings.push_back(fmt::format("{}: at byte {}: {}; what is there is played",
                                                 file_.name, end_, damage));
        }
    }

    enum class Ending : std::uint8_t { marked, unmarked, cut_off };

    Ending read_track() {
        tick_ = 0;
        running_status_ = 0;
        if (tracks_follow_each_other_) {
            tick_ = events_.empty() ? 0 : events_.back().tick;
            events_.push_back({tick_, TrackEvent::Kind::tempo, {}, default_tempo});
        }
        Ending ending = Ending::unmarked;
        try {
            while (at_ < end_ && ending == Ending::unmarked) {
                if (events_.size() >= most_events) {
                    refuse(at_, fmt::format("a file may hold at most {} events", most_events));
                }
                tick_ += variable_length();
                ending = read_event() ? Ending::unmarked : Ending::marked;
            }
        } catch (const CutOff&) {
            ending = Ending::cut_off;
        }
        events_.push_back({tick_, TrackEvent::Kind::track_end});
        return ending;
    }

    /// False at the end-of-track mark. Against the standard, running status outlives meta and
    /// system events, since real files rely on that.
    bool read_event() {
        const std::uint8_t status = byte();
        if (status == 0xFF) {
            return read_meta_event();
        }
        if (status == 0xF0 || status == 0xF7) {
            take(variable_length());
        } else if (status > 0xF0) { // meant for a cable, and recorded by mistake
            take(status == 0xF2 ? 2 : status <= 0xF3 ? 1 : 0);
        } else {
            read_message(status);
        }
        return true;
    }

    void read_message(std::uint8_t lead) {
        if (lead >= 0x80) {
            running_status_ = lead;
        } else if (--at_; running_status_ == 0) {
            refuse(at_, "a message has no status byte, and there is no earlier one to repeat");
        }
        MidiMessage message{running_status_, data_byte()};
        message.second = message.data_bytes() == 2 ? data_byte() : 0;
        events_.push_back({tick_, TrackEvent::Kind::message, message});
    }

    bool read_meta_event() {
        constexpr std::uint8_t end_of_track = 0x2F;
        constexpr std::uint8_t set_tempo = 0x51;
        const std::uint8_t type = byte();
        const std::size_t size = variable_length();
        if (type == set_tempo && size >= 3) {
            const std::uint32_t tempo = big_endian(3);
            if (tempo == 0) {
                refuse(at_ - 3, "a tempo has 0 microseconds to the beat");
            }
            events_.push_back({tick_, TrackEvent::Kind::tempo, {}, tempo});
            take(size - 3);
        } else {
            take(size);
        }
        return type != end_of_track;
    }

    void place_in_time() {
        std::ranges::stable_sort(events_, {}, &TrackEvent::tick);
        std::uint64_t tick = 0;
        std::uint64_t units = 0;
        std::uint64_t tempo = default_tempo;
        for (const TrackEvent& event : events_) {
            units += (event.tick - tick) * time_.units_a_tick.value_or(tempo);
            tick = event.tick;
            file_.seconds = static_cast<double>(units) / static_cast<double>(time_.units_a_second);
            if (file_.seconds > longest_seconds) {
                throw std::runtime_error(
                    fmt::format("{}: at tick {}: the music lasts over {:.0f} seconds", file_.name,
                                tick, longest_seconds));
            }
            if (event.kind == TrackEvent::Kind::tempo) {
                tempo = event.tempo;
            } else if (event.kind == TrackEvent::Kind::message) {
                file_.messages.push_back({file_.seconds, event.message});
            }
        }
    }

    std::string_view bytes_;
    std::size_t at_ = 0;
    std::size_t end_; // of the chunk that is being read
    bool tracks_follow_each_other_ = false;
    std::size_t promised_tracks_ = 0;
    TimeBase time_;
    std::uint64_t tick_ = 0;
    std::uint8_t running_status_ = 0;
    std::vector<TrackEvent> events_;
    MidiFile file_;
};

} // namespace

MidiFile parse_midi_file(std::string name, std::string_view bytes) {
    return MidiFileParser(std::move(name), bytes).parse();
}

} // namespace rondo
