#include "cli/score_source.hpp"

#include "cli/messages.hpp"
#include "cli/patch_source.hpp"
#include "midi/midi_score.hpp"
#include "midi/scala.hpp"
#include "reading/input_file.hpp"
#include "synth/notes.hpp"

namespace rondo {

Tuning load_tuning(const ScoreOptions& options) {
    if (!options.tuning) {
        return {};
    }
    std::optional<Source> keymap;
    const Source scale = source_of_file(*options.tuning, FileKind::scale);
    if (options.keymap) {
        keymap = source_of_file(*options.keymap, FileKind::keyboard_map);
    }
    return parse_scala(scale, keymap);
}

Score load_score(const ScoreOptions& options, const Tuning& tuning) {
    if (options.midi) {
        const MidiFile file = parse_midi_file(name_of_input(*options.midi),
                                              read_bytes(*options.midi, FileKind::midi));
        MidiScore read = score_of(file, {options.channels, tuning});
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
