#include "playback/live_play.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

RenditionOptions made_live(RenditionOptions sound, const LiveOptions& options) {
    sound.is_live = true;
    sound.is_open_ended = sound.is_open_ended || options.is_interactive();
    sound.has_live_input = options.input_device.has_value();
    return sound;
}

} // namespace

LivePlay::LivePlay(RenditionOptions sound, LiveOptions options)
    : options_(std::move(options)), rendition_(made_live(std::move(sound), options_)),
      unstarted_output_(std::make_unique<AudioOutput>(
          OutputRequest{.device = options_.device,
                        .rate = rendition_.rate(),
                        .block_frames = rendition_.options().block_frames.value_or(0),
                        .input = options_.input_device,
                        .needs_low_latency = options_.midi || options_.input_device})),
      device_name_(unstarted_output_->device_name()), input_name_(unstarted_output_->input_name()) {
    if (unstarted_output_->rate() != rendition_.rate()) {
        if (rendition_.options().rate) {
            notices_.warn(fmt::format("the device cannot run at {} Hz", rendition_.rate()));
        }
        rendition_.retune(unstarted_output_->rate());
    }
}

void LivePlay::start() {
    if (options_.watches) {
        const auto replace = [this](CompiledPatch patch) {
            rendition_.remote().replace(std::move(patch));
            is_new_patch_ = true;
        };
        watcher_.emplace(rendition_.options().source, rendition_.compile_options(), replace,
                         notices_);
    }
    player_.emplace(rendition_);
    AudioStream::Opener reopen = unstarted_output_->reopener();
    audio_.emplace(std::move(unstarted_output_), device_name_, std::move(reopen), *player_,
                   notices_);
    if (options_.midi) {
        midi_.emplace(*options_.midi, std::bind_front(&SynthRemote::send, rendition_.remote()),
                      notices_);
    }
}

std::vector<Notice> LivePlay::poll() {
    audio_->poll();
    // With no one to mend it or strike a key, a patch that has been silenced stays so.
    if (!rendition_.options().is_open_ended && rendition_.remote().is_silenced()) {
        fade_out();
    }
    report_blow_ups();
    return notices_.take();
}

void LivePlay::report_blow_ups() {
    if (is_new_patch_.exchange(false)) {
        reported_blow_ups_.clear();
    }
    for (Diagnostic& blow_up : rendition_.remote().collect()) {
        has_blown_up_ = true;
        if (reported_blow_ups_.insert(format(blow_up)).second) {
            notices_.post(Notice::Kind::error, std::move(blow_up));
        }
    }
}

std::uint64_t LivePlay::underflows() const {
    return audio_->underflows() + player_->underflows();
}

std::vector<Notice> LivePlay::finish() {
    watcher_.reset();
    midi_.reset();
    audio_.reset();
    for (std::string& warning : player_->finish()) {
        notices_.warn(std::move(warning));
    }
    report_blow_ups();
    return notices_.take();
}

} // namespace rondo
