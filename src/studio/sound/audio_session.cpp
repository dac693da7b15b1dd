#include "studio/sound/audio_session.hpp"

#include "io/devices/audio_system.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

double gain_of(double decibels) {
    return decibels <= AudioSession::quietest_db ? 0 : std::pow(10, decibels / 20);
}

StandaloneHost open_host(const DeviceSettings& device, NoticeBoard& notices) {
    // An instrument, so that a key which is held while the first patch compiles then sounds.
    RendererOptions sound{
        .source = {"silence", "0*gate"}, .rate = device.rate, .is_open_ended = true};
    if (device.block_frames > 0) {
        sound.block_frames = static_cast<std::size_t>(device.block_frames);
    }
    const auto warn = [&](const std::exception& error) {
        notices.warn(
            dynamic_cast<const NoSoundCard*>(&error) != nullptr
                ? "No sound card was found. The scopes, recording and export still work."
                : fmt::format("{}. Choose another device under Sound > Devices.", error.what()));
    };
    return {std::move(sound),
            {.device = device.output,
             .input_device = device.input,
             .needs_low_latency = true,
             .on_no_device = warn},
            notices};
}

} // namespace

AudioSession::AudioSession(const Settings& settings, Mute& mute, NoticeBoard& notices)
    : host(open_host(settings.device, notices)), notices_(notices) {
    host.start({.gain = gain_of(settings.volume_db), .mute = &mute, .has_tap = true});
}

void AudioSession::set_volume(double decibels) const {
    host.processor().set_gain(gain_of(decibels));
}

std::optional<std::string> AudioSession::device_name() const {
    const AudioConnection& connection = host.connection();
    return connection.has_device() ? std::optional(connection.device_name()) : std::nullopt;
}

void AudioSession::poll() {
    constexpr double load_seconds = 0.7;
    for (Diagnostic& blow_up : host.poll()) {
        notices_.post(Notice::Kind::error, std::move(blow_up));
    }
    for (TapBlock block; tap().read(block);) {
        monitor.add(block, shows_probe, rate());
        record([&](Recording& recording) {
            recording.write({block.left.data(), block.right.data()}, block.frames);
        });
        load_ *= 1 - static_cast<double>(block.frames) / (load_seconds * rate());
    }
    load_ = std::max(load_, host.processor().take_peak_load());
}

void AudioSession::start_recording(const std::filesystem::path& path) {
    poll();
    recording_.emplace(path, rate(), state_folder(), notices_);
    missed_before_recording_ = tap().frames_missed();
}

void AudioSession::record(const std::function<void(Recording&)>& step) {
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

void AudioSession::finish_recording() {
    poll();
    record([this](Recording& recording) {
        recording.finish();
        if (const std::uint64_t missed = tap().frames_missed() - missed_before_recording_;
            missed > 0) {
            notices_.warn(fmt::format("{:.1f} s are missing from it, since the window was held up",
                                      static_cast<double>(missed) / rate()));
        }
    });
    recording_.reset();
}

std::optional<double> AudioSession::recorded_seconds() const {
    return recording_ ? std::optional(recording_->seconds()) : std::nullopt;
}

} // namespace rondo
