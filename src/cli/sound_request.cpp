#include "cli/sound_request.hpp"

#include "cli/messages.hpp"
#include "cli/patch_source.hpp"

#include <fmt/core.h>

namespace rondo {

RenditionOptions load_sound(const SoundOptions& options, const Tuning& tuning) {
    return {.source = load_patch(options.patch),
            .score = load_score(options.score, tuning),
            .rate = options.patch.rate,
            .engine = options.patch.engine,
            .processor = options.patch.processor,
            .seconds = options.seconds,
            .knobs = options.knobs,
            .input_file = options.input,
            .voices = options.voices,
            .block_frames = options.block_frames,
            .seed = options.seed};
}

void warn_of_mismatches(const SoundOptions& options, const Rendition& rendition) {
    const CompiledPatch& patch = rendition.patch();
    const bool has_input = options.input || rendition.options().has_live_input;
    if (options.score.names_music() && !patch.is_instrument) {
        warn(fmt::format("{} has no effect: the patch reads none of `freq`, `vel` and `gate`",
                         options.score.midi ? "--midi" : "--notes"));
    }
    if (has_input && !patch.reads_input) {
        warn(fmt::format("{} is not heard: the patch does not read `input`",
                         options.input ? "--input" : "--live-input"));
    }
    if (!has_input && patch.reads_input) {
        warn(fmt::format("`input` is silent: name a sound file with --input{}",
                         rendition.options().is_live ? ", or use --live-input" : ""));
    }
}

void report_ending(Rendition& rendition) {
    if (const std::optional<std::string> warning = rendition.finish()) {
        warn(*warning);
    }
}

} // namespace rondo
