#include "playback/audio_connection.hpp"

#include "io/devices/timer_stream.hpp"

#include <fmt/core.h>

namespace rondo {

using namespace std::chrono_literals;

AudioConnection::AudioConnection(std::unique_ptr<AudioStream> stream, int rate,
                                 AudioStream::Opener open, AudioSource& source,
                                 NoticeBoard& notices)
    : reopen_(std::move(open)), source_(source), notices_(notices),
      state_(stream ? State::playing : State::awaited), rate_(rate) {
    resume(std::move(stream));
}

AudioConnection::~AudioConnection() {
    if (attempt_.valid()) {
        attempt_.wait_for(1500ms); // so that the program seldom exits inside a driver call
    }
}

void AudioConnection::poll() {
    if (attempt_.valid()) {
        if (attempt_.wait_for(0s) == std::future_status::ready) {
            resume(attempt_.get());
        } else if (!stream_ && Clock::now() > next_attempt_) {
            switch_to_timer();
        }
    } else if (!is_on_timer_) {
        watch();
    } else if (Clock::now() > next_attempt_) {
        in_background(nullptr, reopen_);
    }
}

void AudioConnection::watch() {
    if (!stream_->is_lost()) {
        if (std::string warning = stream_->take_warning(); !warning.empty()) {
            notices_.warn(std::move(warning));
        }
        if (stream_->has_played()) {
            has_enlarged_ = false;
            if (const State told = std::exchange(state_, State::playing); told != State::playing) {
                notices_.tell(told == State::lost
                                  ? fmt::format("The audio device {} is back.", name_)
                                  : fmt::format("Playing on {}.", name_));
            }
        }
        return;
    }
    const AudioStream::Opener larger = stream_->with_larger_buffer();
    stream_->let_go();
    earlier_underflows_ += stream_->underflows();
    in_background(std::move(stream_), larger);
    if (!larger) {
        switch_to_timer();
        return;
    }
    // No timer stands in during this attempt, so the music pauses, for 3 s at most.
    reopen_ = larger;
    next_attempt_ = Clock::now() + 3s;
    if (!std::exchange(has_enlarged_, true)) {
        notices_.warn(fmt::format("{} asks for no sound; opening it with a larger buffer", name_));
    }
}

void AudioConnection::switch_to_timer() {
    if (state_ == State::playing) {
        state_ = State::lost;
        notices_.warn(
            fmt::format("lost the audio device {}; going on in silence until it is back", name_));
    }
    if (!std::exchange(is_on_timer_, true)) {
        stream_ = std::make_unique<TimerStream>(rate_);
        stream_->start(source_);
    }
}

/// Between attempts. Searching for any device costs more than reopening a known one.
AudioConnection::Clock::duration AudioConnection::pause() const {
    return state_ == State::awaited ? 2000ms : 500ms;
}

/// Closing and opening may both hang on a sick server, so nothing ever joins this thread.
void AudioConnection::in_background(std::unique_ptr<AudioStream> to_close,
                                    AudioStream::Opener open) {
    std::packaged_task<std::unique_ptr<AudioStream>()> attempt(
        [to_close = std::move(to_close),
         open = std::move(open)]() mutable -> std::unique_ptr<AudioStream> {
            to_close.reset();
            try {
                return open ? open() : nullptr;
            } catch (const std::runtime_error&) {
                return nullptr;
            }
        });
    attempt_ = attempt.get_future();
    std::thread(std::move(attempt)).detach();
}

void AudioConnection::resume(std::unique_ptr<AudioStream> stream) {
    if (stream && !stream->name().empty()) {
        name_ = stream->name();
    }
    if (stream && stream->rate() == rate_) {
        stream_ = std::move(stream); // the timer stops here
        is_on_timer_ = false;
        stream_->start(source_);
        return;
    }
    switch_to_timer();
    next_attempt_ = Clock::now() + pause();
    if (stream) {
        if (std::exchange(refused_rate_, stream->rate()) != stream->rate()) {
            notices_.warn(fmt::format("{} is {} at {} Hz, and the patch is tuned for {} Hz; "
                                      "set it to that rate, or start again",
                                      name_, state_ == State::lost ? "back" : "there",
                                      stream->rate(), rate_));
        }
        in_background(std::move(stream), {});
    }
}

} // namespace rondo
