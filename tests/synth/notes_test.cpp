#include "synth/notes.hpp"

#include "language/diagnostic.hpp"

#include <catch2/catch.hpp>

#include <map>

using namespace rondo;

namespace {

struct Note {
    double number;
    double start;
    double end;
    bool operator==(const Note&) const = default;
};

std::vector<Note> notes_of(const Score& score) {
    std::vector<Note> notes;
    std::map<NoteId, std::size_t> held;
    for (const ScoreEvent& event : score.events) {
        if (event.kind == ScoreEvent::Kind::note_on) {
            held[event.note] = notes.size();
            const double number = 69 + 12 * std::log2(event.freq / 440);
            notes.push_back({std::round(number * 1e6) / 1e6, event.seconds, -1});
        } else {
            notes[held.at(event.note)].end = event.seconds;
        }
    }
    return notes;
}

} // namespace

TEST_CASE("notes, rests and chords are played in order") {
    const Score score = parse_notes(" C4 E4:1.5\tr:0.25\nG4+Bb4+74:2 r ");
    const std::vector<Note> expected{
        {60, 0, 0.5}, {64, 0.5, 2}, {67, 2.25, 4.25}, {70, 2.25, 4.25}, {74, 2.25, 4.25}};
    CHECK(notes_of(score) == expected);
    CHECK(score.seconds == 4.75);
    CHECK(score.events[0].velocity == 0.8);
    CHECK(std::ranges::is_sorted(score.events, {}, &ScoreEvent::seconds));
}

TEST_CASE("a note may be spelt in many ways") {
    const auto [text, number] = GENERATE(table<std::string, double>({{"A4", 69},
                                                                     {"a4", 69},
                                                                     {"C#4", 61},
                                                                     {"C♯4", 61},
                                                                     {"D♭4", 61},
                                                                     {"bb4", 70},
                                                                     {"b4", 71},
                                                                     {"Cb4", 59},
                                                                     {"B#3", 60},
                                                                     {"F##2", 43},
                                                                     {"C-1", 0},
                                                                     {"G9", 127},
                                                                     {"0", 0},
                                                                     {"127", 127},
                                                                     {"60.5", 60.5}}));
    CAPTURE(text);
    CHECK(notes_of(parse_notes(text)).at(0).number == number);
}

TEST_CASE("a unison is two notes") {
    CHECK(notes_of(parse_notes("A4+69")) == std::vector<Note>(2, {69, 0, 0.5}));
}

TEST_CASE("a fault in the notes is given its column and cause") {
    const auto [text, column, cause] = GENERATE(table<std::string, int, std::string>({
        {"C4 H4", 4, "`H4` is not a note"},
        {"C♯4 E", 5, "no octave"},
        {"C4,E4", 1, "commas"},
        {"C4+", 4, "missing"},
        {"C4++E4", 4, "missing"},
        {":1", 1, "missing"},
        {"C4+r", 4, "rest"},
        {"C4:", 4, "length is missing"},
        {"C4:0,5", 4, "decimal point"},
        {"C4:1+E4:1", 4, "at its end"},
        {"C4:nan", 4, "not a length"},
        {"C4:inf", 4, "not a length"},
        {"C4:-1", 4, "more than 0"},
        {"C4:0", 4, "more than 0"},
        {"128", 1, "out of range"},
        {"Cb-1", 1, "out of range"},
        {"C2147483647", 1, "out of range"},
        {"nan", 1, "not a note"},
        {"", 1, "no notes"},
    }));
    CAPTURE(text);
    CHECK_THROWS_WITH(parse_notes(text),
                      Catch::StartsWith("--notes:1:" + std::to_string(column) + ":") &&
                          Catch::Contains(cause));
}

TEST_CASE("the default phrase suits a flute and ends on a long note") {
    const Score phrase = default_phrase();
    const std::vector<Note> notes = notes_of(phrase);
    for (const Note& note : notes) {
        CHECK((note.number >= 60 && note.number <= 84));
    }
    CHECK(phrase.seconds == Approx(4).margin(0.5));
    CHECK(notes.back().end - notes.back().start >= 1.5);
}
