#include "cli/score_source.hpp"

#include "cli/messages.hpp"
#include "cli/patch_source.hpp"
#include "cli/values.hpp"
#include "midi/midi_score.hpp"
#include "midi/scala.hpp"
#include "reading/input_file.hpp"
#include "synth/notes.hpp"

namespace rondo {

void add_score_options(Command& command, ScoreOptions& score) {
    command
        .add({"--notes", "TEXT", R"(As in "C4 E4:1.5 r:0.25 G4+Bb4+74:2" (a short phrase))",
              store(score.notes)})
        .to_combine = R"(write them in one text: "C4 E4" in turn, or "C4+E4" together)";
    command
        .add({"--midi", "FILE", "A MIDI file; with no patch, the band plays it", store(score.midi)})
        .excludes = "--notes";
    command
        .add({"--channels", "LIST", "all, or as in 1,2,5-8 (a patch leaves out the drums)",
              store(score.channels, parse_channels)})
        .to_combine = "write one list, as in --channels 1,2,10";
    command.add(
        {"--tuning", "FILE", "A Scala scale, .scl (equal temperament)", store(score.tuning)});
    command.add({.names = "--keymap",
                 .placeholder = "FILE",
                 .help = "A Scala keyboard map, .kbm (from middle C up)",
                 .take = store(score.keymap),
                 .needs = "--tuning"});
}

Tuning load_tuning(const ScoreOptions& options) {
    if (!options.tuning) {
        return {};
    }
    std::optional<Source> keymap;
    const Source scale = source_of_file(*options.tuning, FileKind::scale);
    if (options.keymap) {
        keymap = source_of_file(*options.keymap, FileKind::keyboard_map);
    }
    return parse_scala(scale, keymap, warn);
}

Score load_score(const ScoreOptions& options, const Tuning& tuning, bool is_for_band) {
    if (options.midi) {
        MidiFile file = parse_midi_file(name_of_input(*options.midi),
                                        read_bytes(*options.midi, FileKind::midi));
        MidiScore read = score_of(std::move(file), {options.channels, tuning, is_for_band});
        for (const std::string& warning : read.warnings) {
            warn(warning);
        }
        return std::move(read.score);
    }
    Score written = options.notes ? parse_notes(*options.notes) : default_phrase();
    if (!options.tuning) {
        return written;
    }
    Score tuned = tuning.retune(written);
    if (tuned.events.size() < written.events.size()) {
        warn("some notes are on keys that the keyboard map leaves silent");
    }
    return tuned;
}

} // namespace rondo
