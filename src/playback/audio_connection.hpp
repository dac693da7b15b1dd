// Keeps a source running whatever happens to its device. While the device is gone a timer stands
// in, so that the music keeps its place and no key pressed meanwhile sounds late.
#pragma once

#include "io/devices/audio_stream.hpp"
#include "playback/notices.hpp"

#include <future>

namespace rondo {

/// For one thread.
class AudioConnection {
public:
    /// Starts `stream`, or the timer if it is null. `open` is tried on another thread whenever
    /// there is no device.
    AudioConnection(std::unique_ptr<AudioStream> stream, int rate, AudioStream::Opener open,
                    AudioSource& source, NoticeBoard& notices);
    AudioConnection(const AudioConnection&) = delete;
    AudioConnection& operator=(const AudioConnection&) = delete;
    ~AudioConnection();

    /// Call this often. It never waits for a lost device.
    void poll();

    [[nodiscard]] bool has_device() const { return state_ == State::playing; }
    /// Empty until there has been a device.
    [[nodiscard]] const std::string& device_name() const { return name_; }
    [[nodiscard]] std::uint64_t underflows() const {
        return earlier_underflows_ + (stream_ ? stream_->underflows() : 0);
    }

private:
    using Clock = std::chrono::steady_clock;
    /// What the user has last been told.
    enum class State : std::uint8_t { playing, lost, awaited };

    void watch();
    void switch_to_timer();
    [[nodiscard]] Clock::duration pause() const;
    void in_background(std::unique_ptr<AudioStream> to_close, AudioStream::Opener open);
    void resume(std::unique_ptr<AudioStream> stream);

    std::unique_ptr<AudioStream> stream_; // null for the moment in which a buffer is enlarged
    std::string name_;
    AudioStream::Opener reopen_;
    AudioSource& source_;
    NoticeBoard& notices_;
    State state_;
    int rate_;
    int refused_rate_ = 0;
    bool is_on_timer_ = false;
    bool has_enlarged_ = false; // since the device last played
    std::uint64_t earlier_underflows_ = 0;
    Clock::time_point next_attempt_;
    std::future<std::unique_ptr<AudioStream>> attempt_;
};

} // namespace rondo
