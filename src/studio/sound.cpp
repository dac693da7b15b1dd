#include "studio/sound.hpp"

#include "io/audio_output.hpp"
#include "io/audio_system.hpp"
#include "io/timer_stream.hpp"

#include <fmt/core.h>

namespace rondo {

Sound::Sound(const DeviceSettings& device, NoticeBoard& notices)
    : notices_(notices), rate_(device.rate), has_input_(device.input.has_value()) {
    const OutputRequest request{.device = device.output,
                                .rate = device.rate,
                                .block_frames = static_cast<std::size_t>(device.block_frames),
                                .input = device.input,
                                .needs_low_latency = true};
    std::unique_ptr<AudioOutput> output;
    try {
        output = std::make_unique<AudioOutput>(request);
        rate_ = output->rate();
        device_name_ = output->device_name();
    } catch (const NoSoundCard&) {
        notices.warn("No sound card was found. The scopes, recording and export still work.");
    } catch (const std::exception& error) {
        notices.warn(fmt::format("{}. Choose another device under Sound > Devices.", error.what()));
    }
    mixer_ = std::make_unique<Mixer>(compile_patch({"silence", "0"}, compile_options()), rate_);
    if (output) {
        AudioStream::Opener reopen = output->reopener();
        connection_ = std::make_unique<AudioConnection>(std::move(output), device_name_,
                                                        std::move(reopen), *mixer_, notices);
    } else {
        timer_ = std::make_unique<TimerStream>(rate_);
        timer_->start(*mixer_);
    }
}

CompileOptions Sound::compile_options() const {
    return {.rate = static_cast<double>(rate_), .input_channels = has_input_ ? 2 : 0};
}

void Sound::set_volume(double decibels) const {
    mixer_->set_gain(decibels <= quietest_db ? 0 : std::pow(10, decibels / 20));
}

std::optional<std::string> Sound::device_name() const {
    return connection_ && connection_->has_device() ? std::optional(device_name_) : std::nullopt;
}

void Sound::poll() {
    constexpr double load_seconds = 0.7;
    if (connection_) {
        connection_->poll();
    }
    for (HeardBlock block; mixer_->take_heard(block);) {
        monitor.hear(block, shows_probe, rate_);
        record(block);
        load_ *= 1 - static_cast<double>(block.frames) / (load_seconds * rate_);
    }
    load_ = std::max(load_, mixer_->take_peak_load());
    for (Diagnostic& blow_up : remote().collect()) {
        notices_.post(Notice::Kind::error, std::move(blow_up));
    }
}

void Sound::start_recording(const std::filesystem::path& path) {
    poll();
    recording_ = {path,
                  std::make_unique<SoundWriter>(path, WriteOptions{.rate = rate_, .channels = 2}),
                  0, mixer_->frames_missed()};
}

void Sound::record(const HeardBlock& block) {
    if (!recording_) {
        return;
    }
    try {
        recording_->writer->write({block.left.data(), block.right.data()}, block.frames);
        recording_->frames += block.frames;
    } catch (const std::exception& error) {
        recording_.reset();
        notices_.post(Notice::Kind::error,
                      {{}, fmt::format("The recording has failed: {}", error.what())});
    }
}

void Sound::finish_recording() {
    poll();
    const std::optional<Recording> recording = std::exchange(recording_, std::nullopt);
    if (!recording) {
        return;
    }
    recording->writer->finish();
    notices_.tell(fmt::format("Recorded {:.1f} s to {}",
                              static_cast<double>(recording->frames) / rate_,
                              recording->path.string()));
    if (const std::uint64_t missed = mixer_->frames_missed() - recording->missed_before;
        missed > 0) {
        notices_.warn(fmt::format("{:.1f} s are missing from it, since the window was held up",
                                  static_cast<double>(missed) / rate_));
    }
}

std::optional<double> Sound::recorded_seconds() const {
    return recording_ ? std::optional(static_cast<double>(recording_->frames) / rate_)
                      : std::nullopt;
}

} // namespace rondo
