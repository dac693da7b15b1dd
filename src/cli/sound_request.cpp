#include "cli/sound_request.hpp"

#include "cli/messages.hpp"
#include "cli/usage_error.hpp"
#include "cli/values.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

namespace {

/// A song in the patch's place, or MIDI with no patch, is for the band.
void settle_player(SoundOptions& sound, const Action& require_one_patch) {
    if (!sound.patch.text && names_song(sound.patch.name)) {
        if (sound.score.names_music()) {
            throw UsageError(fmt::format(
                "{} is a song, and {} names other music\nhint: give the band one of them",
                sound.patch.name, sound.score.midi ? "--midi" : "--notes"));
        }
        sound.score.midi = std::exchange(sound.patch.name, "");
    }
    if (!sound.is_for_band() || (!sound.score.midi && !sound.has_midi_input)) {
        require_one_patch();
        if (const std::optional<std::string_view> option = sound.band.first_option()) {
            throw UsageError(fmt::format("{} is for the band, and here one patch plays "
                                         "everything\nhint: leave out the patch, "
                                         "as in `rondo render song.mid --part 1=flute -o song.wav`",
                                         *option));
        }
    } else if (sound.knobs.preset || !sound.knobs.settings.empty()) {
        throw UsageError(
            fmt::format("{} is for one patch, and the band has many\nhint: set a part, as in "
                        "--part '1=flute Singing vibratoRate=6'",
                        sound.knobs.preset ? "--preset" : "--set"));
    } else if (sound.input) {
        throw UsageError("the band has no input\nhint: --input needs a patch that reads `input`");
    }
}

void warn_of_band_mismatches(const SoundOptions& options, const Renderer& renderer) {
    for (const Diagnostic& warning : renderer.band()->warnings()) {
        warn(format(warning));
    }
    const Score& score = renderer.options().score;
    if (options.bpm) {
        warn("--bpm does not change the speed of a song's notes");
    }
    for (const auto& [channel, patch] : options.band.parts) {
        const auto is_its_note = [number = channel](const ScoreEvent& event) {
            return event.kind == ScoreEvent::Kind::note_on && event.channel == number;
        };
        if (!options.has_midi_input && std::ranges::none_of(score.events, is_its_note)) {
            warn(fmt::format("--part {0}={1} is not heard: no notes are played on channel {0}",
                             channel + 1, patch));
        }
    }
}

} // namespace

void add_sound_options(Command& command, SoundOptions& sound, std::size_t largest_block) {
    constexpr std::size_t most_voices = 4096;
    add_patch_options(command, sound.patch);
    std::ranges::find(command.options, "PATCH", &Option::names)->help =
        "A .rondo file, an instrument from `rondo list`, or a MIDI song for the band";
    command.check = [&sound, require_one_patch = command.check] {
        settle_player(sound, require_one_patch);
    };
    add_score_options(command, sound.score);
    add_band_options(command, sound.band);
    add_tempo_option(command, sound.bpm);
    command.add({"--voicing", "NAME", "poly, mono or legato (the patch's own, or poly)",
                 store(sound.voicing.voicing, parse_voicing)});
    command.add({"--glide", "SECONDS", "The time to slide to each note (the patch's own, or 0)",
                 store(sound.voicing.glide, parse_number, 0.0, longest_glide)});
    command.add({"--seconds", "S", "Length (until the sound has died away)",
                 store(sound.seconds, parse_seconds)});
    add_knob_options(command, sound.knobs);
    command.add({"--input", "FILE", "A sound file for the patch's `input`", store(sound.input)})
        .to_combine =
        "a patch has one input: mix the files first, as with `sox -m a.wav b.wav both.wav`";
    command.add({"--voices", "N", "Most notes at once (64 live or in a part; otherwise all)",
                 store(sound.voices, parse_whole_number, 1U, most_voices)});
    command.add({"--block", "FRAMES", "Frames computed at a time",
                 store(sound.block_frames, parse_whole_number, 1U, largest_block)});
    command.add({"--seed", "N", "Chooses the noise (0)",
                 store(sound.seed, parse_whole_number, 0U, UINT64_MAX)});
    add_compile_options(command, sound.patch);
}

RendererOptions load_sound(const SoundOptions& options, const Tuning& tuning) {
    const auto piped = std::ranges::count(
        std::array<std::optional<std::string>, 6>{options.patch.name, options.band.map,
                                                  options.input, options.score.midi,
                                                  options.score.tuning, options.score.keymap},
        "-");
    if (piped > 1) {
        throw UsageError("only one file can come from standard input\nhint: name the others");
    }
    const bool is_band = options.is_for_band();
    return {.source = is_band ? Source() : load_patch(options.patch),
            .band = is_band ? std::optional(load_band(options.band)) : std::nullopt,
            .score = load_score(options.score, tuning, is_band),
            .bpm = options.bpm.value_or(default_bpm),
            .voicing = options.voicing,
            .rate = options.patch.rate,
            .engine = options.patch.engine,
            .processor = options.patch.processor,
            .seconds = options.seconds,
            .knobs = options.knobs.settings,
            .preset = options.knobs.preset,
            .input_file = options.input,
            .voices = options.voices,
            .block_frames = options.block_frames,
            .seed = options.seed};
}

void warn_of_mismatches(const SoundOptions& options, const Renderer& renderer) {
    if (options.is_for_band()) {
        warn_of_band_mismatches(options, renderer);
        return;
    }
    const CompiledPatch& patch = renderer.patch();
    for (const Diagnostic& warning : patch.warnings) {
        warn(format(warning));
    }
    const bool has_input = options.input || renderer.options().has_live_input;
    const Score& score = renderer.options().score;
    if (options.bpm && !patch.reads_tempo) {
        warn("--bpm has no effect: the patch reads neither `bpm` nor `beats`, and notes keep "
             "their own speed");
    } else if (options.bpm && !score.tempo_map.empty()) {
        warn("--bpm has no effect: the MIDI file sets the tempo");
    }
    if (options.score.names_music() && !patch.follows(score)) {
        warn(fmt::format("{} has no effect: the patch reads none of `freq`, `vel` and `gate`",
                         options.score.midi ? "--midi" : "--notes"));
    }
    if (options.voicing != VoicingChoice{} && !patch.is_instrument) {
        warn(fmt::format("{} has no effect: the patch reads none of `freq`, `vel` and `gate`",
                         options.voicing.voicing ? "--voicing" : "--glide"));
    }
    if (has_input && !patch.reads_input) {
        warn(fmt::format("{} is not heard: the patch does not read `input`",
                         options.input ? "--input" : "--live-input"));
    }
    if (!has_input && patch.reads_input) {
        warn(fmt::format("`input` is silent: name a sound file with --input{}",
                         renderer.options().is_live ? ", or use --live-input" : ""));
    }
}

void report_ending(Renderer& renderer) {
    for (const std::string& warning : renderer.finish()) {
        warn(warning);
    }
}

} // namespace rondo
