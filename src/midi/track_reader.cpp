#include "midi/track_reader.hpp"

#include <algorithm>

namespace rondo {
namespace {

using Kind = TrackEvent::Kind;

constexpr std::uint8_t top_bit = 0x80;
constexpr std::uint8_t system_exclusive = 0xF0;
constexpr std::uint8_t end_of_exclusive = 0xF7;
constexpr std::uint8_t meta = 0xFF;

enum class Flaw : std::uint8_t {
    none,
    large_value,
    large_number,
    bad_tempo,
    // After these, it is not known where the next event starts.
    no_status,
    long_number,
    past_end,
};

/// Reads events with no effect outside itself, so that a place can be tried.
struct Cursor {
    std::string_view bytes;
    std::size_t at = 0;
    std::uint8_t running_status = 0;
    Flaw flaw = Flaw::none;
    std::size_t flaw_offset = 0;

    [[nodiscard]] bool is_lost() const { return flaw >= Flaw::no_status; }

    void note(Flaw found, std::size_t offset) {
        if (!is_lost() && found > flaw) {
            flaw = found;
            flaw_offset = offset;
        }
    }

    std::string_view take(std::size_t count) {
        if (count > bytes.size() - at) {
            note(Flaw::past_end, at);
            return {};
        }
        at += count;
        return bytes.substr(at - count, count);
    }

    std::uint8_t byte() {
        const std::string_view taken = take(1);
        return taken.empty() ? 0 : static_cast<std::uint8_t>(taken.front());
    }

    std::uint32_t variable_length() {
        std::uint32_t value = 0;
        for (int count = 0; count < 4; ++count) {
            const std::uint8_t part = byte();
            value = value << 7U | (part & 0x7FU);
            if (part < top_bit) {
                return value;
            }
        }
        note(Flaw::long_number, at - 4);
        return 0;
    }

    /// What follows an event's time. Against the standard, running status outlives meta and system
    /// events, since real files rely on that.
    TrackEvent event() {
        const std::uint8_t status = byte();
        if (is_lost()) {
            return {};
        }
        if (status == meta) {
            return meta_event();
        }
        if (status < system_exclusive) {
            return message(status);
        }
        if (status == system_exclusive || status == end_of_exclusive) {
            const std::string_view data = take(variable_length());
            if (status == system_exclusive) {
                return {.kind = Kind::exclusive, .exclusive = data};
            }
        } else { // meant for a cable, and recorded by mistake
            take(status == 0xF2 ? 2 : status <= 0xF3 ? 1 : 0);
        }
        return {};
    }

    TrackEvent message(std::uint8_t lead) {
        if (lead >= top_bit) {
            running_status = lead;
        } else if (--at; running_status == 0) {
            note(Flaw::no_status, at);
        }
        const std::size_t start = at;
        MidiMessage read{running_status, byte()};
        read.second = read.data_bytes() == 2 ? byte() : 0;
        const bool is_bend = read.kind() == MidiMessage::Kind::bend;
        if (read.first >= top_bit && read.data_bytes() == 2 && !is_bend) {
            note(Flaw::large_number, start); // 127 would be a wrong key, or all-notes-off
            return {};
        }
        if (read.second >= top_bit) {
            note(Flaw::large_value, start + 1);
            read.second = top_bit - 1;
            read.first = is_bend ? read.second : read.first;
        } else if (read.first >= top_bit) {
            note(Flaw::large_value, start);
            read.first = top_bit - 1;
        }
        return {.kind = Kind::message, .message = read};
    }

    TrackEvent meta_event() {
        constexpr std::uint8_t set_port = 0x21;
        constexpr std::uint8_t end_of_track = 0x2F;
        constexpr std::uint8_t set_tempo = 0x51;
        const std::uint8_t type = byte();
        if (type == end_of_track) {
            at = std::min(at + 1, bytes.size());
            return {.kind = Kind::track_end};
        }
        const std::string_view data = take(variable_length());
        if (type == set_port && !data.empty()) {
            return {.kind = Kind::port, .port = static_cast<std::uint8_t>(data.front())};
        }
        if (type != set_tempo) {
            return {};
        }
        std::uint32_t tempo = 0;
        for (const char part : data.substr(0, data.size() < 3 ? 0 : 3)) {
            tempo = tempo << 8U | static_cast<std::uint8_t>(part);
        }
        if (tempo == 0) {
            note(Flaw::bad_tempo, at - data.size());
            return {};
        }
        return {.kind = Kind::tempo, .tempo = tempo};
    }

    /// Whether flawless events follow, up to the track's end or too many to be chance.
    bool reads_well() {
        constexpr int telling_events = 16;
        for (int count = 0; count < telling_events; ++count) {
            const Kind kind = event().kind;
            if (flaw != Flaw::none || kind == Kind::track_end) {
                return flaw == Flaw::none;
            }
            variable_length();
        }
        return true;
    }
};

/// Where a system-exclusive message really ends, if its length is wrong or was left out.
std::optional<std::size_t> true_end_of_exclusive(const Cursor& before, const Cursor& after) {
    const std::string_view bytes = before.bytes;
    const auto is = [&](std::size_t offset, std::uint8_t value) {
        return offset < bytes.size() && static_cast<std::uint8_t>(bytes[offset]) == value;
    };
    if (!is(before.at, system_exclusive) ||
        (!after.is_lost() && is(after.at - 1, end_of_exclusive))) {
        return std::nullopt;
    }
    Cursor end = before;
    end.byte();
    end.variable_length();
    while (!end.is_lost() && end.byte() < top_bit) {
    }
    const std::size_t offset = end.at;
    Cursor as_written = after; // the standard lets a message go on in a later event
    as_written.variable_length();
    end.variable_length();
    return is(offset - 1, end_of_exclusive) && end.reads_well() &&
                   (offset < after.at || !as_written.reads_well())
               ? std::optional(offset)
               : std::nullopt;
}

} // namespace

/// Where reading can go on after damage.
std::optional<std::size_t> TrackReader::next_good_event(std::size_t from) const {
    for (std::size_t offset = from; offset < bytes_.size(); ++offset) {
        // Damage seldom leaves a system byte, but long times often look like one.
        const auto status = static_cast<std::uint8_t>(bytes_[offset]);
        if (status >= top_bit && (status < system_exclusive || status == meta) &&
            Cursor{bytes_, offset, running_status_}.reads_well()) {
            return offset;
        }
    }
    return std::nullopt;
}

TrackEvent TrackReader::next() {
    if (at_ == bytes_.size() || starts_track(bytes_.substr(at_))) {
        return {tick_, Kind::track_end};
    }
    Cursor cursor{bytes_, at_, running_status_};
    const std::uint32_t delay = cursor.variable_length();
    const Cursor at_status = cursor;
    TrackEvent event = cursor.event();
    if (const auto end = true_end_of_exclusive(at_status, cursor)) {
        flaws_.add(at_status.at,
                   "a system-exclusive message has a wrong length; it is ended at F7");
        cursor = {bytes_, *end, running_status_};
    }
    const std::size_t offset = cursor.flaw_offset;
    if (cursor.is_lost()) {
        const std::optional<std::size_t> resumed = next_good_event(offset);
        const char* const cause = cursor.flaw == Flaw::no_status ? "a message has no status byte"
                                  : cursor.flaw == Flaw::past_end
                                      ? "an event is longer than its track"
                                      : "a time or a length goes on for over four bytes";
        if (!resumed) {
            if (cursor.flaw == Flaw::past_end) {
                ending_ = Ending::cut_off;
            } else {
                flaws_.add(offset, "{}; the rest of track {} is left out", cause, number_);
            }
            at_ = bytes_.size();
            return {tick_, Kind::track_end};
        }
        flaws_.add(offset, "{}; track {} goes on from byte {}, and may be out of time", cause,
                   number_, *resumed);
        cursor = {bytes_, *resumed, running_status_};
        event = cursor.event();
    } else if (cursor.flaw == Flaw::large_value) {
        flaws_.add(offset, "a message's data must be under 128, not {}; it is taken as 127",
                   static_cast<std::uint8_t>(bytes_[offset]));
    } else if (cursor.flaw == Flaw::large_number) {
        flaws_.add(offset, "there is no key or controller {}; the message is left out",
                   static_cast<std::uint8_t>(bytes_[offset]));
    } else if (cursor.flaw == Flaw::bad_tempo) {
        flaws_.add(offset,
                   "a tempo has 0 microseconds to the beat, or too few bytes; it is ignored");
    }
    at_ = cursor.at;
    running_status_ = cursor.running_status;
    ending_ = event.kind == Kind::track_end ? Ending::marked : Ending::unmarked;
    event.tick = tick_ += delay;
    return event;
}

} // namespace rondo
