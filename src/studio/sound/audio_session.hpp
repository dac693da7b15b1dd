// The app's live sound: a host on the device of the settings, whose tap feeds the scopes and the
// recorder. For the app's thread.
#pragma once

#include "playback/standalone_host.hpp"
#include "studio/documents/settings.hpp"
#include "studio/sound/monitor.hpp"
#include "studio/sound/recording.hpp"

namespace rondo {

class AudioSession {
public:
    static constexpr double quietest_db = -60; // counts as off

    /// It starts silent. A device that cannot be opened is a notice.
    AudioSession(const Settings& settings, Mute& mute, NoticeBoard& notices);

    /// Call this at least every second.
    void poll();

    [[nodiscard]] int rate() const { return host.renderer().rate(); }
    [[nodiscard]] SynthRemote remote() const { return host.renderer().remote(); }
    void set_volume(double decibels) const;

    /// None while there is no sound card.
    [[nodiscard]] std::optional<std::string> device_name() const;
    [[nodiscard]] std::uint64_t underflows() const { return host.underflows(); }
    [[nodiscard]] double load() const { return load_; }

    /// Throws if the file cannot be written. It appears when the recording is finished.
    void start_recording(const std::filesystem::path& path);
    void finish_recording();
    [[nodiscard]] std::optional<double> recorded_seconds() const;

    StandaloneHost host;
    Monitor monitor;
    bool shows_probe = false;

private:
    [[nodiscard]] Tap& tap() const { return *host.processor().tap; }
    /// If a step fails, the recording ends, and what it holds is recovered.
    void record(const std::function<void(Recording&)>& step);

    NoticeBoard& notices_;
    double load_ = 0;
    std::optional<Recording> recording_;
    std::uint64_t missed_before_recording_ = 0;
};

} // namespace rondo
