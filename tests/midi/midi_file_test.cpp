#include "midi/midi_score.hpp"
#include "support/midi_bytes.hpp"

#include <catch2/catch.hpp>

#include <random>

using namespace rondo;
using namespace rondo::test;
using Catch::Contains;

namespace {

using Times = std::vector<double>;

Times times_of(const Score& score, ScoreEvent::Kind kind) {
    Times times;
    for (const ScoreEvent& event : score.events) {
        if (event.kind == kind) {
            times.push_back(event.seconds);
        }
    }
    return times;
}

MidiScore read(const std::string& file) {
    return score_of(parse_midi_file("a.mid", file), {});
}

Times onsets(const std::string& file) {
    return times_of(read(file).score, ScoreEvent::Kind::note_on);
}

Times ends(const std::string& file) {
    return times_of(read(file).score, ScoreEvent::Kind::note_off);
}

std::string note(unsigned rest, unsigned length, unsigned key = 60) {
    return after(rest, {0x90, key, 100}) + after(length, {0x80, key, 0});
}

} // namespace

TEST_CASE("with no tempo event, a file plays at 120 BPM, and its closing rest counts") {
    const std::string file = midi_header(0, 1, 96) + track(note(96, 48) + note(48, 96), 192);
    CHECK(onsets(file) == Times{0.5, 1});
    CHECK(ends(file) == Times{0.75, 1.5});
    CHECK(read(file).score.seconds == 2.5);
    CHECK(read(file).warnings.empty());
}

TEST_CASE("a thousand tempo changes in another track cause no drift") {
    std::string tempos;
    for (unsigned change = 0; change < 1000; ++change) {
        tempos += tempo_after(change == 0 ? 0 : 7, 300001 + change);
    }
    // Each lasts a third of a beat, and they sum to 1000*300001 + 999*1000/2 microseconds.
    CHECK(onsets(midi_header(1, 2, 21) + track(note(7000, 1)) + track(tempos)) ==
          Times{300500500 / 3e6});
}

TEST_CASE("SMPTE time is in real seconds, whatever the tempo") {
    const std::string body = track(tempo_after(0, 123456) + note(3000, 1));
    CHECK(onsets(midi_header(0, 1, 0xE728) + body) == Times{3});     // 25 frames of 40 ticks
    CHECK(onsets(midi_header(0, 1, 0xE364) + body) == Times{1.001}); // 29.97 frames of 100
}

TEST_CASE(
    "the tracks of type 1 play together, and those of type 2 in turn, each at its own tempo") {
    const std::string tracks =
        track(tempo_after(0, 1000000) + note(0, 500)) + track(note(250, 250));
    CHECK(onsets(midi_header(1, 2, 500) + tracks) == Times{0, 0.5});
    CHECK(onsets(midi_header(2, 2, 500) + tracks) == Times{0, 1.25});
}

TEST_CASE("files that bend the standard play every note") {
    const std::string events = note(0, 100) + note(150, 100);
    const std::string plain = midi_file(events);
    const std::string header = midi_header(0, 1, 500);
    const auto size = static_cast<unsigned>(plain.size());
    const std::string file = GENERATE_COPY(
        // Running status after a meta event, a system-exclusive one and a stray clock.
        midi_file(after(0, {0x90, 60, 9}) + after(0, {0xFF, 1, 1, 'x'}) + after(100, {60, 0}) +
                  after(0, {0xF0, 2, 1, 0xF7}) + after(50, {0xF8}) + after(100, {60, 9}) +
                  after(100, {60, 0})),
        header + chunk("Junk", "MTrk?") + track(events), header + chunk("MTrk", events),
        "RIFF" + bytes({size + 24, 0, 0, 0}) + "RMIDDISP" + bytes({3, 0, 0, 0, 1, 2, 3, 0}) +
            "data" + bytes({size, 0, 0, 0}) + plain,
        chunk("MThd", bytes({0, 0, 0, 1, 1, 244, 9, 9})) + track(events),
        plain + std::string(100, '\x1A'), header + chunk("MTrk", events) + std::string(99, '\x1A'),
        bytes({0, 4}) + "song" + std::string(122, '\0') + plain + std::string(50, '\0'));
    CHECK(onsets(file) == Times{0, 0.25});
    CHECK(ends(file) == Times{0.1, 0.35});
    CHECK(read(file).warnings.empty());
}

TEST_CASE("a flawed file plays every note on time, and its warning names the byte") {
    const std::string first = note(0, 100);
    const std::string second = note(150, 100);
    const std::string plain = midi_file(first + second);
    const auto between = [&](const std::string& flaw) { return midi_file(first + flaw + second); };
    const auto with = [](std::string file, std::size_t offset, unsigned value) {
        file.at(offset) = static_cast<char>(value);
        return file;
    };
    const std::string two = midi_header(1, 2, 500) + track(first) + track(note(250, 100));
    const std::string unmarked =
        midi_header(1, 2, 500) + chunk("MTrk", first) + track(note(250, 100));
    const auto [file, warning] = GENERATE_COPY(table<std::string, std::string>({
        {with(plain, 25, 128), "byte 25: a message's data must be under 128, not 128"},
        {with(with(plain, 25, 255), 29, 200), "not 255; it is taken as 127 (1 more like it)"},
        {between(after(0, {0xB0, 10, 128})), "byte 33: a message's data"},
        {between(after(0, {0xE0, 0, 128})), "byte 33: a message's data"},
        {between(after(0, {0xC0, 255})), "byte 32: a message's data"},
        {between(after(0, {0x90, 200, 9})), "byte 32: there is no key or controller 200"},
        {between(tempo_after(0, 0)), "byte 34: a tempo has 0 microseconds"},
        {between(after(0, {0xFF, 0x51, 2, 7, 7})), "byte 34: a tempo has"},
        {between(after(0, {0xF0, 0x7E, 0x7F, 9, 1, 0xF7})), "byte 31: a system-exclusive"},
        {between(after(0, {0xF0, 7, 0x7F, 9, 1, 0xF7})), "byte 31: a system-exclusive"},
        {midi_file(after(0, {60, 9}) + first + second), "byte 23: a message has no status byte"},
        {midi_file(after(0, {0xFF, 1, 99, 'x'}) + first + second), "byte 26: an event is longer"},
        {midi_file(bytes({0xF8, 0xF8, 0xF8, 0xF8}) + first + second), "byte 22: a time or a"},
        {midi_header(1, 2, 500) + track(first + second) + track(after(0, {64, 64})),
         "byte 52: a message has no status byte"},
        {"From: a friend\r\n\r\n" + plain, "byte 18: the MIDI data starts here"},
        {with(plain, 7, 0), "byte 4: the header's length is 0"},
        {with(plain, 4, 1), "byte 4: the header's length is 16777222"},
        {with(plain, 9, 7), "byte 8: the file's type is 7"},
        {with(two, 11, 1), "byte 34: the header counts 1 tracks, and there are more"},
        {with(two, 11, 3), "the file ends after 2 of its 3 tracks"},
        {with(plain, 21, 0), "byte 18: the length of track 1 is given as 0, and is taken as 21"},
        {with(plain, 18, 255), "byte 18: the length of track 1"},
        {with(two, 21, 5), "byte 18: the length of track 1 is given as 5, and is taken as 12"},
        {with(two, 21, 19), "byte 18: the length of track 1 is given as 19"},
        {with(two, 21, 33), "byte 18: the length of track 1 is given as 33"}, // the file's end
        {with(unmarked, 21, 11), "byte 18: the length of track 1 is given as 11"},
        {two.substr(0, 34) + bytes({0, 0, 0}) + two.substr(34),
         "byte 34: what comes before byte 37"},
        {between("") + midi_file(note(50, 1)), "byte 43: a second MIDI file starts here"},
        {midi_header(0, 1, 500) + track(first + second + after(0, {0xFF, 0x2F, 0}) + first),
         "byte 43: track 1 goes on after its end mark"},
        {midi_header(0, 1, 500) + track(first + second + tempo_after(0, 9999999), 0xFFFFFFF),
         "seconds; it is ended at 0.350 s"},
    }));
    CAPTURE(warning);
    CHECK(onsets(file) == Times{0, 0.25});
    CHECK(ends(file) == Times{0.1, 0.35});
    REQUIRE(read(file).warnings.size() == 1);
    CHECK_THAT(read(file).warnings[0], Catch::StartsWith("a.mid: at ") && Contains(warning));
}

TEST_CASE("a value over 127 is the greatest, and does not wrap round to the least") {
    const Score score = read(midi_file(after(0, {0xE0, 0, 128}) + after(0, {0x90, 60, 128}))).score;
    CHECK(score.events.at(0).value == 2 * 8191.0 / 8192);
    CHECK(score.events.at(1).velocity == 1);
}

TEST_CASE("no one bad byte in a track harms the notes of another") {
    const std::string before = midi_header(1, 3, 500) + track(note(0, 100, 1));
    const std::string damaged = track(after(0, {0xFF, 3, 2, 'h', 'i'}) + after(0, {0xF0, 1, 0xF7}) +
                                      after(0, {0x95, 70, 9}) + after(200, {70, 0}));
    for (std::size_t offset = 0; offset < damaged.size(); ++offset) {
        for (const unsigned value : {0U, 1U, 0x2FU, 0x7FU, 0x80U, 0xF0U, 0xF7U, 0xFFU}) {
            std::string file = before + damaged + track(note(250, 100, 2));
            file[before.size() + offset] = static_cast<char>(value);
            Times times;
            for (const auto& [seconds, message, port] : parse_midi_file("a.mid", file).messages) {
                if (message.status == 0x90) {
                    times.push_back(seconds);
                }
            }
            CAPTURE(offset, value);
            REQUIRE(times == Times{0, 0.25});
        }
    }
}

TEST_CASE("a note of no length may be written with its note-off first") {
    const std::string off_on = after(100, {0x80, 60, 0}) + after(0, {0x90, 60, 9});
    CHECK(ends(midi_file(off_on + off_on)) == Times{0.1, 0.2});
    CHECK(read(midi_file(off_on + off_on)).warnings.empty());
    // Here the first note-off is only a spare one.
    CHECK(ends(midi_file(off_on + after(300, {0x80, 60, 0}))) == Times{0.4});
}

TEST_CASE("a file that is cut off plays what is there, with a warning") {
    const std::string whole = midi_file(note(0, 100) + note(100, 100));
    const std::string cut = whole.substr(0, 14 + 8 + 8 + 2);
    CHECK(onsets(cut) == Times{0});
    CHECK_THAT(read(cut).warnings.at(0), Contains("a.mid: at byte 32: track 1 is cut off"));
    CHECK_THAT(read(midi_header(1, 3, 96) + track(note(0, 1))).warnings.at(0),
               Contains("after 1 of its 3 tracks"));
}

TEST_CASE("a note with no note-off is released, with a warning") {
    const std::string early = midi_file(after(0, {0x90, 50, 9}) + note(0, 3000));
    CHECK(ends(early) == Times{3, 3});
    CHECK_THAT(read(early).warnings.at(0), Contains("no note-off for 1 note, from 0.000 s"));
    CHECK(ends(midi_file(after(500, {0x90, 50, 9}))) == Times{1.5});
}

TEST_CASE("overlapping notes of one key keep their lengths, unless a note-off is missing") {
    const std::string two_starts = after(0, {0x90, 60, 9}) + after(100, {0x90, 60, 9});
    const std::string one_end = after(100, {0x80, 60, 0});
    CHECK(ends(midi_file(two_starts + one_end + one_end)) == Times{0.2, 0.3});
    CHECK(ends(midi_file(two_starts + one_end)) == Times{0.1, 0.2});
}

TEST_CASE("a fault is refused with its byte and its cause") {
    const auto [file, message] = GENERATE(table<std::string, std::string>({
        {"", "at byte 0: the file is empty"},
        {"hello, world", "at byte 0: this is not a MIDI file"},
        {"RIFF....WAVEfmt ", "at byte 8: this RIFF file holds no MIDI"},
        {midi_header(0, 1, 96).substr(0, 11), "at byte 11: the file ends inside its header"},
        {midi_header(0, 1, 0), "at byte 12: the header divides time into 0 ticks"},
        {midi_header(0, 1, 0xFF01), "at byte 12: SMPTE has"},
        {midi_header(0, 1, 96), "at byte 14: the file ends with no track"},
        {midi_header(0, 1, 1) + track(note(3000000, 1)), "at tick 3000000: the music lasts over"},
    }));
    CHECK_THROWS_WITH(read(file), Contains("a.mid: " + message));
}

TEST_CASE("a damaged file is refused, or gives events in order with an end for every note") {
    const std::string sound =
        midi_header(1, 2, 96) + track(tempo_after(0, 400000) + after(5, {0xB0, 64, 127})) +
        track(note(0, 200) + after(0, {0xE0, 0, 0}) + note(9, 9, 62) + after(0, {0xF0, 1, 0xF7}));
    std::mt19937 random(1);
    int played = 0;
    for (int trial = 0; trial < 3000; ++trial) {
        std::string file = sound.substr(0, sound.size() - random() % 20);
        file[random() % file.size()] = static_cast<char>(random());
        file[random() % file.size()] = static_cast<char>(random());
        try {
            const Score score = read(file).score;
            REQUIRE(std::ranges::is_sorted(score.events, {}, &ScoreEvent::seconds));
            REQUIRE(onsets(file).size() == ends(file).size());
            ++played;
        } catch (const std::runtime_error& error) {
            REQUIRE_THAT(error.what(), Catch::StartsWith("a.mid: at "));
        }
    }
    CHECK(played > 300);
}
