#include "playback/renderer.hpp"

#include "synth/channels.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::size_t default_block_frames = 1024;

} // namespace

Renderer::Renderer(RendererOptions options)
    : options_(std::move(options)), input_(options_.input_file),
      rate_(options_.rate.value_or(input_ ? input_->rate() : default_rate)),
      input_channels_(input_ ? input_->channels() : 2 * static_cast<int>(options_.has_live_input)),
      input_block_(options_.block_frames.value_or(default_block_frames)) {
    if (input_ && (rate_ < lowest_rate || rate_ > highest_rate)) {
        throw std::runtime_error(
            fmt::format("{} has a rate of {} Hz; choose one from {} to {} with --rate",
                        *options_.input_file, rate_, lowest_rate, highest_rate));
    }
    compile();
}

void Renderer::set_rate(int rate) {
    rate_ = rate;
    compile();
}

CompileOptions Renderer::compile_options() const {
    return {.rate = static_cast<double>(rate_),
            .engine = options_.engine,
            .input_channels = input_channels_,
            .processor = options_.processor,
            .voicing = options_.voicing,
            .is_fixed = !options_.is_live,
            .threads = options_.threads,
            .score = options_.is_live ? nullptr : &options_.score,
            .knobs = {options_.preset, options_.knobs}};
}

SynthOptions Renderer::synth_options() const {
    return {.rate = static_cast<double>(rate_),
            .voice_limit = options_.voices,
            .seed = options_.seed,
            .is_live = options_.is_live,
            .waits_for_ramps = false};
}

std::unique_ptr<SoundModule> Renderer::make_synth() {
    auto synth =
        std::make_unique<Synth>(compile_patch(options_.source, compile_options()), synth_options());
    for (const KnobValue& setting : read_settings(synth->patch().knobs, options_.knobs)) {
        synth->set_knob(synth->patch().knobs[setting.knob].name, setting.value);
    }
    return synth;
}

std::unique_ptr<SoundModule> Renderer::make_band() {
    BandOptions options{*options_.band, compile_options(), synth_options(), options_.is_open_ended};
    options.compile.score = &options_.score;
    auto band = std::make_unique<Band>(std::move(options));
    band_ = band.get();
    if (!options_.is_live) {
        band->wait_for_start();
    }
    return band;
}

void Renderer::wait_for_start() {
    if (band_ != nullptr && options_.is_live) {
        band_->wait_for_start();
    }
}

void Renderer::wait_for_all() {
    band_ != nullptr ? band_->wait_for_all() : patch().wait_for_ramps();
}

void Renderer::send(const ScoreEvent& event) const {
    band_ != nullptr ? band_->send(event) : remote().send(event);
}

std::vector<Diagnostic> Renderer::collect() const {
    return band_ != nullptr ? band_->collect() : remote().collect();
}

void Renderer::compile() {
    if (input_) {
        input_->resample_to(rate_);
    }
    track_.reset(); // a band would go on compiling for the old rate
    std::unique_ptr<SoundModule> module = options_.band ? make_band() : make_synth();
    Score score = options_.score;
    std::optional<double> seconds = options_.seconds;
    if (band_ != nullptr) {
        frames_to_skip_ = band_->latency();
        const auto lengthened = [&](double length) {
            return static_cast<double>(frames_in(length, rate_) + frames_to_skip_) / rate_;
        };
        score.seconds = lengthened(score.seconds);
        seconds = seconds ? std::optional(lengthened(*seconds)) : std::nullopt;
    }
    track_ = std::make_unique<Track>(std::move(module), std::move(score),
                                     TrackOptions{.seconds = seconds,
                                                  .has_input = input_channels_ > 0,
                                                  .live = options_.is_live,
                                                  .is_open_ended = options_.is_open_ended,
                                                  .loops = options_.loops,
                                                  .bpm = options_.bpm});
}

void Renderer::read_input_ahead() {
    if (input_ && !held_input_) {
        input_ahead_.emplace(std::bind_front(&Renderer::read_input, this), block_frames());
    }
}

void Renderer::hold_input() {
    if (input_) {
        held_input_.emplace(std::bind_front(&Renderer::read_input, this), rate_, block_frames(),
                            options_.seconds.has_value());
    }
}

double Renderer::expected_seconds() const {
    const double played = static_cast<double>(track_->expected_frames()) / rate_;
    return input_ && !options_.seconds ? std::max(played, input_->seconds()) : played;
}

std::uint64_t Renderer::underflows() const {
    return input_ahead_ ? input_ahead_->underflows() : 0;
}

std::size_t Renderer::read_input(OutputChannels output, std::size_t frames) {
    std::size_t done = input_->read(output, frames);
    if (input_->warnings().size() > input_warnings_.size()) {
        const std::scoped_lock lock(input_warnings_mutex_);
        input_warnings_ = input_->warnings();
    }
    for (std::size_t added = 1; done < frames && added > 0 && options_.loops; done += added) {
        if (std::error_code ignored;
            !std::filesystem::is_regular_file(*options_.input_file, ignored)) {
            break; // a pipe cannot be read again
        }
        input_.emplace(*options_.input_file);
        input_->resample_to(rate_);
        added = input_->read(skip_frames(output, done), frames - done);
    }
    return done;
}

std::size_t Renderer::render(OutputChannels output, std::size_t frames, double* probe) {
    while (frames_to_skip_ > 0) {
        const std::size_t count = std::min(frames_to_skip_, block_frames());
        track_->render({}, input_block_.output(), count);
        frames_to_skip_ -= count;
    }
    InputBlock input;
    if (input_channels_ > 0) {
        input = {input_block_.input(), frames};
    }
    if (held_input_) {
        input = held_input_->read(frames);
    } else if (options_.input_file) {
        input.frames = input_ahead_ ? input_ahead_->read(input_block_.output(), frames)
                                    : read_input(input_block_.output(), frames);
    }
    return track_->render(input, output, frames, probe);
}

std::vector<std::string> Renderer::finish() {
    track_->throw_if_failed();
    if (input_ahead_) {
        input_ahead_->throw_if_failed();
    }
    const std::scoped_lock lock(input_warnings_mutex_);
    std::vector<std::string> warnings = input_warnings_;
    if (std::optional<std::string> cut_off = track_->warning()) {
        warnings.push_back(std::move(*cut_off));
    }
    if (std::optional<std::string> limited = band_ != nullptr ? band_->warning() : std::nullopt) {
        warnings.push_back(std::move(*limited));
    }
    return warnings;
}

} // namespace rondo
