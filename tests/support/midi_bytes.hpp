// Writes standard MIDI files, byte by byte.
#pragma once

#include <initializer_list>
#include <string>

namespace rondo::test {

inline std::string bytes(std::initializer_list<unsigned> values) {
    std::string text;
    for (const unsigned value : values) {
        text += static_cast<char>(value);
    }
    return text;
}

/// An event, `ticks` after the one before.
inline std::string after(unsigned ticks, std::initializer_list<unsigned> event) {
    std::string delta = bytes({ticks & 0x7FU});
    while ((ticks >>= 7U) > 0) {
        delta.insert(0, bytes({ticks | 0x80U}));
    }
    return delta + bytes(event);
}

inline std::string tempo_after(unsigned ticks, unsigned microseconds) {
    return after(ticks, {0xFF, 0x51, 3, microseconds >> 16U, microseconds >> 8U, microseconds});
}

inline std::string chunk(const std::string& name, const std::string& body) {
    const auto size = static_cast<unsigned>(body.size());
    return name + bytes({size >> 24U, size >> 16U, size >> 8U, size}) + body;
}

inline std::string track(const std::string& events, unsigned closing_rest = 0) {
    return chunk("MTrk", events + after(closing_rest, {0xFF, 0x2F, 0}));
}

inline std::string midi_header(unsigned type, unsigned tracks, unsigned division) {
    return chunk("MThd", bytes({0, type, 0, tracks, division >> 8U, division}));
}

/// One track, in which a tick is a millisecond until a tempo is set.
inline std::string midi_file(const std::string& events) {
    return midi_header(0, 1, 500) + track(events);
}

} // namespace rondo::test
