#include "studio/sound/sound.hpp"

#include "io/devices/audio_output.hpp"
#include "io/devices/audio_system.hpp"

#include <fmt/core.h>

namespace rondo {

Sound::Sound(const DeviceSettings& device, const Mute& mute, NoticeBoard& notices)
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
    } catch (const NoSoundCard&) {
        notices.warn("No sound card was found. The scopes, recording and export still work.");
    } catch (const std::exception& error) {
        notices.warn(fmt::format("{}. Choose another device under Sound > Devices.", error.what()));
    }
    mixer_ =
        std::make_unique<Mixer>(compile_patch({"silence", "0"}, compile_options()), rate_, mute);
    if (output) {
        AudioStream::Opener reopen = output->reopener();
        std::string name = output->device_name();
        connection_ = std::make_unique<AudioConnection>(std::move(output), std::move(name),
                                                        std::move(reopen), *mixer_, notices);
    } else {
        connection_ = std::make_unique<AudioConnection>(
            rate_, [request] { return std::make_unique<AudioOutput>(request); }, *mixer_, notices);
    }
}

CompileOptions Sound::compile_options() const {
    return {.rate = static_cast<double>(rate_), .input_channels = has_input_ ? 2 : 0};
}

void Sound::set_volume(double decibels) const {
    mixer_->set_gain(decibels <= quietest_db ? 0 : std::pow(10, decibels / 20));
}

std::optional<std::string> Sound::device_name() const {
    return connection_->has_device() ? std::optional(connection_->device_name()) : std::nullopt;
}

void Sound::poll() {
    constexpr double load_seconds = 0.7;
    connection_->poll();
    for (HeardBlock block; mixer_->take_heard(block);) {
        monitor.hear(block, shows_probe, rate_);
        record([&](Recording& recording) {
            recording.write({block.left.data(), block.right.data()}, block.frames);
        });
        load_ *= 1 - static_cast<double>(block.frames) / (load_seconds * rate_);
    }
    load_ = std::max(load_, mixer_->take_peak_load());
    for (Diagnostic& blow_up : remote().collect()) {
        notices_.post(Notice::Kind::error, std::move(blow_up));
    }
}

void Sound::start_recording(const std::filesystem::path& path) {
    poll();
    recording_.emplace(path, rate_, state_folder(), notices_);
    missed_before_recording_ = mixer_->frames_missed();
}

void Sound::record(const std::function<void(Recording&)>& step) {
    try {
        if (recording_) {
            step(*recording_);
        }
    } catch (const std::exception& error) {
        recording_.reset();
        notices_.post(Notice::Kind::error,
                      {{}, fmt::format("The recording has failed: {}", error.what())});
        recover_recordings(state_folder(), notices_);
    }
}

void Sound::finish_recording() {
    poll();
    record([this](Recording& recording) {
        recording.finish();
        if (const std::uint64_t missed = mixer_->frames_missed() - missed_before_recording_;
            missed > 0) {
            notices_.warn(fmt::format("{:.1f} s are missing from it, since the window was held up",
                                      static_cast<double>(missed) / rate_));
        }
    });
    recording_.reset();
}

std::optional<double> Sound::recorded_seconds() const {
    return recording_ ? std::optional(recording_->seconds()) : std::nullopt;
}

} // namespace rondo
