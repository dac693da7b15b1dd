#include "playback/audio_connection.hpp"

#include "io/timer_stream.hpp"

#include <fmt/core.h>

namespace rondo {

using namespace std::chrono_literals;

AudioConnection::AudioConnection(std::unique_ptr<AudioStream> stream, std::string name,
                                 AudioStream::Opener reopen, AudioSource& source,
                                 NoticeBoard& notices)
    : stream_(std::move(stream)), name_(std::move(name)), reopen_(std::move(reopen)),
      source_(source), notices_(notices), rate_(stream_->rate()) {
    stream_->start(source_);
}

AudioConnection::~AudioConnection() {
    if (attempt_.valid()) {
        attempt_.wait_for(1500ms); // so that a program seldom ends with a driver at work
    }
}

void AudioConnection::poll() {
    if (has_device()) {
        if (stream_->is_lost()) {
            notices_.warn(fmt::format(
                "lost the audio device {}; going on in silence until it is back", name_));
            switch_to_timer();
        }
    } else if (attempt_.wait_for(0s) == std::future_status::ready) {
        resume(attempt_.get());
    }
}

void AudioConnection::switch_to_timer() {
    stream_->let_go();
    earlier_underflows_ += stream_->underflows();
    try_again(std::exchange(stream_, std::make_unique<TimerStream>(rate_)));
    stream_->start(source_);
}

/// Closing and opening may both hang on a sick server, so nothing ever joins this thread.
void AudioConnection::try_again(std::unique_ptr<AudioStream> useless) {
    std::packaged_task<std::unique_ptr<AudioStream>()> attempt(
        [useless = std::move(useless), reopen = reopen_]() mutable -> std::unique_ptr<AudioStream> {
            useless.reset();
            std::this_thread::sleep_for(500ms);
            try {
                return reopen();
            } catch (const std::runtime_error&) {
                return nullptr;
            }
        });
    attempt_ = attempt.get_future();
    std::thread(std::move(attempt)).detach();
}

void AudioConnection::resume(std::unique_ptr<AudioStream> stream) {
    if (!stream || stream->rate() != rate_) {
        if (stream && std::exchange(refused_rate_, stream->rate()) != stream->rate()) {
            notices_.warn(fmt::format("{} is back at {} Hz, and the patch is tuned for {} Hz; "
                                      "set it to that rate, or start again",
                                      name_, stream->rate(), rate_));
        }
        try_again(std::move(stream));
        return;
    }
    stream_ = std::move(stream); // the timer stops here
    try {
        stream_->start(source_);
        notices_.tell(fmt::format("The audio device {} is back.", name_));
    } catch (const std::runtime_error&) {
        switch_to_timer();
    }
}

} // namespace rondo
