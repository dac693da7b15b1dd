#include "cli/sound_request.hpp"

#include "cli/messages.hpp"
#include "cli/usage_error.hpp"
#include "cli/values.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

void add_sound_options(Command& command, SoundOptions& sound, std::size_t largest_block) {
    constexpr std::size_t most_voices = 4096;
    add_patch_options(command, sound.patch);
    add_score_options(command, sound.score);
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
    command.add({"--voices", "N", "Most notes at once (64 live; otherwise all)",
                 store(sound.voices, parse_whole_number, 1U, most_voices)});
    command.add({"--block", "FRAMES", "Frames computed at a time",
                 store(sound.block_frames, parse_whole_number, 1U, largest_block)});
    command.add({"--seed", "N", "Chooses the noise (0)",
                 store(sound.seed, parse_whole_number, 0U, UINT64_MAX)});
    add_compile_options(command, sound.patch);
}

RendererOptions load_sound(const SoundOptions& options, const Tuning& tuning) {
    const auto piped = std::ranges::count(
        std::array<std::optional<std::string>, 5>{options.patch.name, options.input,
                                                  options.score.midi, options.score.tuning,
                                                  options.score.keymap},
        "-");
    if (piped > 1) {
        throw UsageError("only one file can come from standard input\nhint: name the others");
    }
    return {.source = load_patch(options.patch),
            .score = load_score(options.score, tuning),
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
