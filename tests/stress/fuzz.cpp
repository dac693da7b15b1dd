// libFuzzer's targets. Each takes any bytes, and may only refuse them in words.
#include "language/diagnostic.hpp"
#include "language/documentation.hpp"
#include "midi/midi_score.hpp"
#include "midi/scala.hpp"
#include "reading/encoding.hpp"
#include "series/deadline.hpp"
#include "series/program.hpp"
#include "signal/patch.hpp"
#include "synth/notes.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <set>

namespace rondo::fuzz {

void require(bool holds, std::string_view promise) {
    if (!holds) {
        fmt::print(stderr, "it is not so that {}\n", promise);
        std::abort();
    }
}

std::string text_of(std::string_view bytes) {
    const std::optional<DecodedText> decoded = decode_text(bytes);
    if (!decoded) {
        return std::string(bytes);
    }
    require(encode_text(decoded->text, decoded->form) == bytes, "a file is saved as it was read");
    return decoded->text;
}

void check(const Score& score) {
    double now = 0;
    std::set<NoteId> held;
    for (const ScoreEvent& event : score.events) {
        require(event.seconds >= now && std::isfinite(event.seconds), "time goes forward");
        now = event.seconds;
        if (event.kind == ScoreEvent::Kind::note_on) {
            require(event.freq > 0 && std::isfinite(event.freq), "a note has a pitch");
            require(held.insert(event.note).second, "held notes have different ids");
        } else if (event.kind == ScoreEvent::Kind::note_off) {
            held.erase(event.note);
        } else if (event.kind >= ScoreEvent::Kind::all_notes_off) {
            held.clear();
        }
    }
    require(held.empty(), "every note ends");
}

/// A series if it starts with `-- form:`, and otherwise a patch.
void program(std::string_view bytes) {
    const Source source{"fuzz", text_of(bytes)};
    const std::size_t import = source.text.rfind("import");
    if (import != std::string::npos && source.text.find_first_of("./") != std::string::npos) {
        return; // it could name a file
    }
    read_documentation(source);
    if (!source.text.starts_with("-- form:")) {
        unfold_patch(source, 8000, 1);
        return;
    }
    const series::Deadline deadline(std::chrono::seconds(1));
    series::SeriesProgram(source, series::declared_form(source.text)).term(6, deadline.flag());
}

void midi(std::string_view bytes) {
    std::optional<MidiFile> file;
    try {
        file = parse_midi_file("fuzz", bytes);
    } catch (const std::runtime_error& error) {
        require(std::string_view(error.what()).starts_with("fuzz: at "), "a fault has a place");
        return;
    }
    check(score_of(*file, {}).score);
    check(score_of(*file, {.is_for_band = true}).score);
}

/// A scale, and then perhaps a line `====` and a keyboard map.
void scala(std::string_view bytes) {
    constexpr std::string_view rule = "====\n";
    const std::string text = text_of(bytes);
    const std::size_t split = text.find(rule);
    std::optional<Source> map;
    if (split != std::string::npos) {
        map = Source{"map", text.substr(split + rule.size())};
    }
    const Tuning tuning = parse_scala({"scale", text.substr(0, split)}, map);
    check(tuning.retune(parse_notes("0 59.5 60+61 69 127")));
}

void notes(std::string_view bytes) {
    check(parse_notes(bytes));
}

} // namespace rondo::fuzz

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
    using namespace rondo;
    try {
        fuzz::RONDO_FUZZ_TARGET({bytes, size});
    } catch (const ProgramError& error) {
        fuzz::require(!error.diagnostics().front().message.empty(), "a fault has a cause");
    } catch (const series::Cancelled&) {
        return -1; // too slow to keep in the corpus
    }
    return 0;
}
