#include "cli/rendition.hpp"

#include "cli/messages.hpp"
#include "cli/patch_source.hpp"
#include "cli/score_source.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::size_t default_block_frames = 1024;

} // namespace

Rendition::Rendition(const SoundOptions& options, Use use)
    : options_(options), use_(use), source_(load_patch(options.patch)),
      score_(load_score(options.score, load_tuning(options.score))), input_(options.input),
      rate_(options.patch.rate.value_or(input_ ? input_->rate() : default_rate)),
      input_block_(options.block_frames.value_or(default_block_frames)) {
    if (options.input && (rate_ < lowest_rate || rate_ > highest_rate)) {
        throw std::runtime_error(
            fmt::format("{} has a rate of {} Hz; choose one from {} to {} with --rate",
                        *options.input, rate_, lowest_rate, highest_rate));
    }
    compile();
}

void Rendition::retune(int rate) {
    rate_ = rate;
    compile();
}

void Rendition::compile() {
    if (input_) {
        input_->resample_to(rate_);
    }
    const bool is_live = use_ == Use::live;
    const auto rate = static_cast<double>(rate_);
    const CompileOptions compiling{.rate = rate,
                                   .engine = options_.patch.engine,
                                   .input_channels = input_ ? input_->channels() : 0,
                                   .processor = options_.patch.processor};
    Synth synth(
        compile_patch(source_, compiling),
        {.rate = rate,
         .voice_limit = is_live ? options_.voices.value_or(live_voice_limit) : options_.voices,
         .seed = options_.seed});
    for (const KnobSetting& knob : options_.knobs) {
        synth.set_knob(knob.name, knob.value);
    }
    performance_.emplace(std::move(synth), score_,
                         PerformanceOptions{.seconds = options_.seconds,
                                            .has_input = input_.has_value(),
                                            .live = is_live});
}

void Rendition::read_input_ahead() {
    if (input_) {
        input_ahead_.emplace(std::bind_front(&SoundReader::read, &*input_), block_frames());
    }
}

double Rendition::expected_seconds() const {
    const double played = static_cast<double>(performance_->expected_frames()) / rate_;
    return input_ && !options_.seconds ? std::max(played, input_->seconds()) : played;
}

std::uint64_t Rendition::underflows() const {
    return input_ahead_ ? input_ahead_->underflows() : 0;
}

std::size_t Rendition::render(OutputChannels output, std::size_t frames) {
    InputBlock input;
    if (input_) {
        input.channels = input_block_.input();
        input.frames = input_ahead_ ? input_ahead_->read(input_block_.output(), frames)
                                    : input_->read(input_block_.output(), frames);
    }
    return performance_->render(input, output, frames);
}

void Rendition::warn_of_mismatches() {
    const CompiledPatch& patch = performance_->synth().patch();
    if (options_.score.names_music() && !patch.is_instrument) {
        warn(fmt::format("{} has no effect: the patch reads none of `freq`, `vel` and `gate`",
                         options_.score.midi ? "--midi" : "--notes"));
    }
    if (input_ && !patch.reads_input) {
        warn("--input is not heard: the patch does not read `input`");
    }
    if (!input_ && patch.reads_input) {
        warn("`input` is silent: name a sound file with --input");
    }
}

void Rendition::report_ending() {
    performance_->throw_if_failed();
    if (input_ahead_) {
        input_ahead_->throw_if_failed();
    }
    if (const std::optional<std::string> warning = performance_->warning()) {
        warn(*warning);
    }
}

} // namespace rondo
