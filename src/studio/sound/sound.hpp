// The app's sound on one device, or on a timer until there is one. For the app's thread.
#pragma once

#include "playback/audio_connection.hpp"
#include "studio/documents/settings.hpp"
#include "studio/sound/monitor.hpp"
#include "studio/sound/recording.hpp"

namespace rondo {

class Sound {
public:
    static constexpr double quietest_db = -60; // counts as off

    /// It starts silent. A device that cannot be opened is a notice.
    Sound(const DeviceSettings& device, const Mute& mute, NoticeBoard& notices);

    /// Call this at least every second.
    void poll();

    [[nodiscard]] int rate() const { return rate_; }
    [[nodiscard]] CompileOptions compile_options() const;
    [[nodiscard]] SynthRemote remote() const { return mixer_->remote(); }
    [[nodiscard]] Transport& transport() const { return mixer_->transport; }
    void set_volume(double decibels) const;

    /// None while there is no sound card.
    [[nodiscard]] std::optional<std::string> device_name() const;
    [[nodiscard]] std::uint64_t underflows() const { return connection_->underflows(); }
    [[nodiscard]] double load() const { return load_; }

    /// Throws if the file cannot be written. It appears when the recording is finished.
    void start_recording(const std::filesystem::path& path);
    void finish_recording();
    [[nodiscard]] std::optional<double> recorded_seconds() const;

    Monitor monitor;
    bool shows_probe = false;

private:
    /// If a step fails, the recording ends, and what it holds is recovered.
    void record(const std::function<void(Recording&)>& step);

    NoticeBoard& notices_;
    int rate_;
    bool has_input_;
    double load_ = 0;
    std::optional<Recording> recording_;
    std::uint64_t missed_before_recording_ = 0;
    std::unique_ptr<Mixer> mixer_;
    std::unique_ptr<AudioConnection> connection_; // last: it calls the mixer
};

} // namespace rondo
