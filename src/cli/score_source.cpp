#include "cli/score_source.hpp"

#include "cli/messages.hpp"
#include "io/file.hpp"
#include "midi/midi_score.hpp"
#include "midi/scala.hpp"
#include "synth/notes.hpp"

namespace rondo {
namespace {

constexpr std::size_t largest_scala_bytes = 16 << 20;
constexpr std::size_t largest_midi_bytes = 64 << 20;

Source read_scala(const std::string& path) {
    return {path, read_whole_file(path, largest_scala_bytes)};
}

MidiFile read_midi(const std::string& path) {
    const bool is_piped = path == "-";
    return parse_midi_file(is_piped ? "stdin" : path,
                           read_whole_file(is_piped ? "/dev/stdin" : path, largest_midi_bytes));
}

} // namespace

Tuning load_tuning(const ScoreOptions& options) {
    if (!options.tuning) {
        return {};
    }
    return parse_scala(read_scala(*options.tuning),
                       options.keymap ? std::optional(read_scala(*options.keymap)) : std::nullopt);
}

Score load_score(const ScoreOptions& options, const Tuning& tuning) {
    if (options.midi) {
        MidiScore read = score_of(read_midi(*options.midi), {options.channels, tuning});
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
