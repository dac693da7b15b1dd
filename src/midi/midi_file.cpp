#include "midi/midi_file.hpp"

#include "midi/exclusive.hpp"
#include "midi/track_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>

namespace rondo {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t chunk_head_bytes = 8;
constexpr std::size_t header_bytes = 6;
constexpr std::size_t macbinary_bytes = 128;
constexpr std::string_view header_start = "MThd\0"sv;
constexpr std::string_view end_mark = "\xFF\x2F\0"sv;
constexpr std::uint32_t default_tempo = 500000; // microseconds a beat: 120 BPM
constexpr std::size_t most_events = 4'000'000;

/// Time is summed in whole units and divided once, so no number of tempo changes can drift it.
struct TimeBase {
    std::uint64_t units_a_second = 0;
    std::optional<std::uint64_t> units_a_tick{}; // SMPTE; otherwise it is the tempo
};

class MidiFileParser {
public:
    MidiFileParser(std::string name, std::string_view bytes) : bytes_(bytes) {
        file_.name = std::move(name);
    }

    MidiFile parse() && {
        find_header();
        read_header();
        read_chunks();
        file_.warnings = flaws_.warnings(file_.name);
        place_in_time();
        return std::move(file_);
    }

private:
    [[noreturn]] void refuse(std::size_t offset, std::string_view cause) const {
        throw std::runtime_error(fmt::format("{}: at byte {}: {}", file_.name, offset, cause));
    }

    [[nodiscard]] std::string_view from(std::size_t offset) const {
        return bytes_.substr(std::min(offset, bytes_.size()));
    }

    [[nodiscard]] std::size_t big_endian(std::size_t offset, std::size_t count) const {
        std::size_t value = 0;
        for (const char part : from(offset).substr(0, count)) {
            value = value << 8U | static_cast<std::uint8_t>(part);
        }
        return value;
    }

    /// Where the chunk that starts at `offset` says that it ends.
    [[nodiscard]] std::size_t chunk_end(std::size_t offset) const {
        return offset + chunk_head_bytes + big_endian(offset + 4, 4);
    }

    /// The next track or second header, or else the file's end.
    [[nodiscard]] std::size_t next_known_chunk(std::size_t offset) const {
        while ((offset = bytes_.find("MT", offset)) != std::string_view::npos &&
               !starts_track(from(offset)) && !from(offset).starts_with(header_start)) {
            ++offset;
        }
        return std::min(offset, bytes_.size());
    }

    /// RIFF and MacBinary wrappers hold a whole MIDI file, so it is enough to look for its start.
    void find_header() {
        at_ = bytes_.starts_with("MThd") ? 0 : bytes_.find(header_start);
        const bool is_riff = bytes_.starts_with("RIFF");
        if (at_ == std::string_view::npos) {
            if (is_riff) {
                refuse(chunk_head_bytes,
                       "this RIFF file holds no MIDI; a sound file goes after --input");
            }
            refuse(0, bytes_.empty() ? "the file is empty"
                                     : "this is not a MIDI file, which would start with `MThd`");
        }
        if (at_ > 0 && !is_riff && !(at_ == macbinary_bytes && bytes_.front() == 0)) {
            flaws_.add(at_, "the MIDI data starts here; what comes before is skipped");
        }
    }

    void read_header() {
        const std::size_t fields = at_ + chunk_head_bytes;
        const std::size_t usual_end = fields + header_bytes;
        if (usual_end > bytes_.size()) {
            refuse(bytes_.size(), "the file ends inside its header");
        }
        const std::size_t type = big_endian(fields, 2);
        if (type > 2) {
            flaws_.add(fields, "the file's type is {}, not 0, 1 or 2; it is played as type 1",
                       type);
        }
        tracks_follow_each_other_ = type == 2;
        promised_tracks_ = big_endian(fields + 2, 2);
        read_time_base(fields + 4);
        const std::size_t end = chunk_end(at_);
        const bool is_right = end >= usual_end && end <= next_known_chunk(usual_end);
        if (!is_right) {
            flaws_.add(at_ + 4, "the header's length is {}; it is taken as 6", end - fields);
        }
        at_ = is_right ? end : usual_end;
    }

    void read_time_base(std::size_t offset) {
        const std::uint64_t division = big_endian(offset, 2);
        if (division < 0x8000) {
            time_ = {division * 1000000};
        } else {
            const std::uint64_t frames = 256 - (division >> 8U);
            const std::uint64_t ticks = division & 0xFFU;
            if (frames != 24 && frames != 25 && frames != 29 && frames != 30) {
                refuse(offset,
                       fmt::format("SMPTE has 24, 25, 29 or 30 frames a second, not {}", frames));
            }
            // 29 stands for NTSC's 30000/1001.
            time_ = frames == 29 ? TimeBase{30000 * ticks, 1001} : TimeBase{frames * ticks, 1};
        }
        if (time_.units_a_second == 0) {
            refuse(offset, "the header divides time into 0 ticks");
        }
    }

    void read_chunks() {
        while (bytes_.size() - at_ >= chunk_head_bytes) {
            if (from(at_).starts_with("MTrk")) {
                read_track();
            } else if (tracks_ > 0 && from(at_).starts_with(header_start)) {
                flaws_.add(at_, "a second MIDI file starts here; it is left out");
                break;
            } else {
                skip_to_known_chunk();
            }
        }
        if (tracks_ == 0) {
            refuse(bytes_.size(), "the file ends with no track");
        }
        if (tracks_ < promised_tracks_) {
            flaws_.add(at_, "the file ends after {} of its {} tracks; what is there is played",
                       tracks_, promised_tracks_);
        }
    }

    void skip_to_known_chunk() {
        const auto is_printable = [](char letter) { return letter >= ' ' && letter <= '~'; };
        const std::size_t known = next_known_chunk(at_ + 1);
        // The standard allows chunks of other kinds, and padding after the last does no harm.
        while (at_ < known && chunk_end(at_) <= known &&
               std::ranges::all_of(from(at_).substr(0, 4), is_printable)) {
            at_ = chunk_end(at_);
        }
        if (at_ < known && known < bytes_.size()) {
            flaws_.add(at_, "what comes before byte {} is part of no track, and is skipped", known);
        }
        at_ = known;
    }

    /// Programs write wrong lengths. One is believed where the end mark or the next track bears it
    /// out, and where no better end is found.
    [[nodiscard]] std::size_t track_end(std::size_t start, std::size_t stated) const {
        if (stated <= bytes_.size() &&
            (bytes_.substr(0, stated).ends_with(end_mark) || starts_track(from(stated)))) {
            return stated;
        }
        const std::size_t next = next_known_chunk(start);
        const std::size_t mark = bytes_.substr(0, next).find(end_mark, std::max(start, stated - 2));
        return mark != std::string_view::npos ? mark + end_mark.size() : std::min(stated, next);
    }

    void read_track() {
        const std::size_t start = at_ + chunk_head_bytes;
        const std::size_t stated = chunk_end(at_);
        const std::size_t end = track_end(start, stated);
        if (++tracks_ == promised_tracks_ + 1) {
            flaws_.add(at_, "the header counts {} tracks, and there are more; all are played",
                       promised_tracks_);
        }
        TrackReader track(bytes_.substr(0, end), start, tracks_, flaws_);
        keep_events(track);

        at_ = std::min(end, next_known_chunk(track.offset()));
        const std::string_view unread = bytes_.substr(track.offset(), at_ - track.offset());
        if (track.ending() == TrackReader::Ending::cut_off ||
            (track.ending() == TrackReader::Ending::unmarked && stated > at_ &&
             at_ == bytes_.size())) {
            flaws_.add(at_, "track {} is cut off; what is there is played", tracks_);
        } else if (at_ != stated) {
            flaws_.add(start - 4, "the length of track {} is given as {}, and is taken as {}",
                       tracks_, stated - start, at_ - start);
        } else if (unread.find_first_not_of('\0') != std::string_view::npos) {
            flaws_.add(track.offset(), "track {} goes on after its end mark; the rest is left out",
                       tracks_);
        }
    }

    void keep_events(TrackReader& track) {
        std::uint64_t first_tick = 0;
        if (tracks_follow_each_other_) {
            first_tick = events_.empty() ? 0 : events_.back().tick;
            events_.push_back({first_tick, TrackEvent::Kind::tempo, {}, default_tempo});
        }
        std::uint8_t port = 0;
        for (TrackEvent event; event.kind != TrackEvent::Kind::track_end;) {
            if (events_.size() >= most_events) {
                refuse(track.offset(),
                       fmt::format("a file may hold at most {} events", most_events));
            }
            event = track.next();
            event.tick += first_tick;
            event.port = port = event.kind == TrackEvent::Kind::port ? event.port : port;
            if (event.kind == TrackEvent::Kind::exclusive) {
                keep_settings(event);
            } else if (event.kind != TrackEvent::Kind::other &&
                       event.kind != TrackEvent::Kind::port) {
                events_.push_back(event);
            }
        }
    }

    void keep_settings(TrackEvent event) {
        const ExclusiveSettings settings(
            {reinterpret_cast<const std::uint8_t*>(event.exclusive.data()),
             event.exclusive.size()});
        event.kind = TrackEvent::Kind::message;
        for (const MidiMessage& message : settings.messages()) {
            event.message = message;
            events_.push_back(event);
        }
    }

    void place_in_time() {
        // A reset in one track must not undo what the tracks before it set up at the same time.
        std::ranges::stable_sort(events_, {}, [](const TrackEvent& event) {
            return std::pair(event.tick, !event.message.is_reset());
        });
        std::uint64_t tick = 0;
        std::uint64_t units = 0;
        std::uint64_t tempo = default_tempo;
        for (auto event = events_.begin(); event != events_.end(); ++event) {
            units += (event->tick - tick) * time_.units_a_tick.value_or(tempo);
            tick = event->tick;
            const double seconds =
                static_cast<double>(units) / static_cast<double>(time_.units_a_second);
            if (seconds > longest_seconds) {
                cut_short({event, events_.end()});
                return;
            }
            file_.seconds = seconds;
            if (event->kind == TrackEvent::Kind::tempo) {
                tempo = event->tempo;
                add_tempo(seconds, tick, 60e6 / event->tempo);
            } else if (event->kind == TrackEvent::Kind::message) {
                file_.messages.push_back({seconds, event->message, event->port});
            }
        }
    }

    void add_tempo(double seconds, std::uint64_t tick, double bpm) {
        std::vector<TempoChange>& map = file_.tempo_map;
        if (map.empty()) {
            map.emplace_back();
        }
        const double beats =
            time_.units_a_tick
                ? map.back().beats_at(seconds)
                : static_cast<double>(tick) / (static_cast<double>(time_.units_a_second) / 1e6);
        if (map.back().seconds == seconds) {
            map.pop_back();
        }
        map.push_back({seconds, beats, bpm});
    }

    /// A wild time before a track's end mark is common, and no music is lost with it.
    void cut_short(std::span<const TrackEvent> rest) {
        const std::string cause = fmt::format("{}: at tick {}: the music lasts over {:.0f} seconds",
                                              file_.name, rest.front().tick, longest_seconds);
        if (std::ranges::any_of(rest, [](const TrackEvent& event) {
                return event.message.kind() == MidiMessage::Kind::note_on;
            })) {
            throw std::runtime_error(cause);
        }
        file_.warnings.push_back(fmt::format("{}; it is ended at {:.3f} s", cause, file_.seconds));
    }

    std::string_view bytes_;
    std::size_t at_ = 0;
    bool tracks_follow_each_other_ = false;
    std::size_t promised_tracks_ = 0;
    std::size_t tracks_ = 0;
    TimeBase time_;
    std::vector<TrackEvent> events_;
    MidiFlaws flaws_;
    MidiFile file_;
};

} // namespace

MidiFile parse_midi_file(std::string name, std::string_view bytes) {
    return MidiFileParser(std::move(name), bytes).parse();
}

} // namespace rondo
