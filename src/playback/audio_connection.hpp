// Keeps a source running whatever happens to its device. While the device is gone a timer stands
// in, so that the music keeps its place and no key pressed meanwhile sounds late.
#pragma once

#include "io/audio_stream.hpp"
#include "playback/notices.hpp"

#include <future>

namespace rondo {

/// For one thread.
class AudioConnection {
public:
    /// Starts `stream`. `reopen` is tried on another thread whenever the device is lost.
    AudioConnection(std::unique_ptr<AudioStream> stream, std::string name,
                    AudioStream::Opener reopen, AudioSource& source, NoticeBoard& notices);
    AudioConnection(const AudioConnection&) = delete;
    AudioConnection& operator=(const AudioConnection&) = delete;
    ~AudioConnection();

    /// Call this often. It never waits for a lost device.
    void poll();

    [[nodiscard]] bool has_device() const { return !attempt_.valid(); }
    [[nodiscard]] std::uint64_t underflows() const {
        return earlier_underflows_ + stream_->underflows();
    }

private:
    void switch_to_timer();
    void try_again(std::unique_ptr<AudioStream> useless);
    void resume(std::unique_ptr<AudioStream> stream);

    std::unique_ptr<AudioStream> stream_;
    std::string name_;
    AudioStream::Opener reopen_;
    AudioSource& source_;
    NoticeBoard& notices_;
    int rate_;
    int refused_rate_ = 0;
    std::uint64_t earlier_underflows_ = 0;
    std::future<std::unique_ptr<AudioStream>> attempt_;
};

} // namespace rondo
