#include "synth/notes.hpp"

#include "language/diagnostic.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr double default_seconds = 0.5;
constexpr double default_velocity = 0.8;
constexpr double highest_note = 127;
constexpr std::string_view spaces = " \t\r\n";
constexpr const char* note_hint =
    "write a name such as C4, F#3 or Bb5, a MIDI number from 0 to 127, or r for a rest";

bool take_prefix(std::string_view& text, std::string_view prefix) {
    const bool found = text.starts_with(prefix);
    text.remove_prefix(found ? prefix.size() : 0);
    return found;
}

/// Semitones above C.
std::optional<int> pitch_class(char letter) {
    for (const std::string_view octave : {"C D EF G A B", "c d ef g a b"}) {
        if (const std::size_t found = octave.find(letter); found != std::string_view::npos) {
            return static_cast<int>(found);
        }
    }
    return std::nullopt;
}

int take_accidentals(std::string_view& text) {
    for (int semitones = 0;;) {
        if (take_prefix(text, "#") || take_prefix(text, "♯")) {
            ++semitones;
        } else if (take_prefix(text, "b") || take_prefix(text, "♭")) {
            --semitones;
        } else {
            return semitones;
        }
    }
}

/// Every `part` is a view into the source's text, which is how a fault finds its place.
class NotesParser {
public:
    explicit NotesParser(std::string_view text) : source_{"--notes", plain_text(text)} {}

    Score parse() && {
        std::string_view rest = source_.text;
        while (true) {
            rest.remove_prefix(std::min(rest.find_first_not_of(spaces), rest.size()));
            if (rest.empty()) {
                break;
            }
            const std::string_view step = rest.substr(0, rest.find_first_of(spaces));
            add_step(step);
            rest.remove_prefix(step.size());
        }
        end_notes_before(next_note_);
        if (score_.seconds == 0) {
            refuse(rest, "there are no notes", "for example: --notes \"C4 E4:1.5 G4+Bb4:2\"");
        }
        return std::move(score_);
    }

private:
    [[noreturn]] void refuse(std::string_view part, std::string cause, std::string hint) const {
        const auto begin = static_cast<std::uint32_t>(part.data() - source_.text.data());
        const auto end = static_cast<std::uint32_t>(begin + part.size());
        fail({&source_, begin, end}, std::move(cause), std::move(hint));
    }

    void add_step(std::string_view step) {
        const bool is_slurred = step.ends_with('~');
        step.remove_suffix(is_slurred ? 1 : 0);
        const std::size_t colon = step.find(':');
        const std::string_view chord = step.substr(0, colon);
        const NoteId first_note = next_note_;
        if (chord != "r" && chord != "R") {
            start_chord(chord);
        }
        end_notes_before(first_note); // of a slurred step, which so overlaps this one
        score_.seconds +=
            colon == std::string_view::npos ? default_seconds : length(step.substr(colon + 1));
        if (score_.seconds > longest_seconds) {
            refuse(step, fmt::format("the music lasts over {:.0f} seconds", longest_seconds), {});
        }
        if (!is_slurred) {
            end_notes_before(next_note_);
        }
    }

    void end_notes_before(NoteId end) {
        for (; first_held_ < end; ++first_held_) {
            score_.events.push_back({score_.seconds, ScoreEvent::Kind::note_off, first_held_});
        }
    }

    void start_chord(std::string_view chord) {
        do {
            const std::string_view part = chord.substr(0, chord.find('+'));
            score_.events.push_back({score_.seconds, ScoreEvent::Kind::note_on, next_note_++,
                                     note_frequency(midi_number(part)), default_velocity});
            chord.remove_prefix(part.size());
        } while (take_prefix(chord, "+"));
    }

    [[nodiscard]] double length(std::string_view part) const {
        const std::optional<double> seconds = read_number<double>(part);
        if (part.empty()) {
            refuse(part, "a length is missing after `:`", "write seconds, as in C4:1.5");
        }
        if (!seconds) {
            refuse(part, fmt::format("`{}` is not a length in seconds", part),
                   "write a number with a decimal point, as in C4:1.5; a chord's goes at its end");
        }
        if (*seconds <= 0) {
            refuse(part, "a length must be more than 0 seconds", {});
        }
        return *seconds;
    }

    [[nodiscard]] double midi_number(std::string_view part) const {
        if (part.find('~') != std::string_view::npos) {
            refuse(part, "a slur goes at the end of its step", "write C4~ E4, or C4:0.25~ E4");
        }
        if (part.empty()) {
            refuse(part, "a note is missing here", "write a chord with no spaces: C4+E4+G4:2");
        }
        if (part == "r" || part == "R") {
            refuse(part, "a rest cannot be part of a chord", {});
        }
        const std::optional<double> written = read_number<double>(part);
        const double number = written ? *written : named_number(part);
        if (number < 0 || number > highest_note) {
            refuse(part, fmt::format("the note `{}` is out of range", part),
                   "notes go from C-1 (MIDI number 0) to G9 (127)");
        }
        return number;
    }

    [[nodiscard]] double named_number(std::string_view part) const {
        std::string_view rest = part.substr(1);
        const std::optional<int> natural = pitch_class(part.front());
        const int accidentals = take_accidentals(rest);
        if (natural && rest.empty()) {
            refuse(part, fmt::format("the note `{}` has no octave", part),
                   fmt::format("{}4 is in the octave of middle C", part));
        }
        const std::optional<int> octave = read_number<int>(rest);
        if (!natural || !octave) {
            const bool has_comma = part.find(',') != std::string_view::npos;
            refuse(part, fmt::format("`{}` is not a note", part),
                   has_comma ? "put spaces between notes, not commas" : note_hint);
        }
        return 12 * (*octave + 1.0) + *natural + accidentals;
    }

    Source source_;
    Score score_;
    NoteId next_note_ = 0;
    NoteId first_held_ = 0;
};

} // namespace

Score parse_notes(std::string_view text) {
    return NotesParser(text).parse();
}

Score default_phrase() {
    return parse_notes("D4:0.25 G4:0.25 B4:0.25 D5:0.5 E5:0.125 D5:0.125 C5:0.25 B4:0.25 "
                       "A4:0.375 F#4:0.125 G4:1.5");
}

} // namespace rondo
