#include "playback/read_ahead.hpp"

#include "synth/channels.hpp"

namespace rondo {
namespace {

// Waking a thread takes a system call, which the audio thread should not make. So this one polls.
constexpr std::chrono::milliseconds poll_period{2};

} // namespace

ReadAhead::ReadAhead(SoundSource source, std::size_t block_frames, std::size_t lead_frames)
    : source_(std::move(source)), block_frames_(block_frames),
      ring_((lead_frames / block_frames + 2) * block_frames),
      thread_(std::bind_front(&ReadAhead::produce, this)) {
    while (!has_ended_ && !is_full()) {
        std::this_thread::sleep_for(poll_period);
    }
}

bool ReadAhead::is_full() const {
    return written_ - taken_ + block_frames_ > ring_.frames();
}

void ReadAhead::produce(const std::stop_token& stop) {
    try {
        for (std::size_t made = block_frames_; made == block_frames_ && !stop.stop_requested();) {
            if (is_full()) {
                std::this_thread::sleep_for(poll_period);
                continue;
            }
            made = source_(skip_frames(ring_.output(), written_ % ring_.frames()), block_frames_);
            written_ += made;
        }
    } catch (...) {
        failure_ = std::current_exception();
    }
    has_ended_ = true;
}

std::size_t ReadAhead::read(OutputChannels output, std::size_t frames) noexcept {
    const bool had_ended = has_ended_; // asked first: then nothing can be written after the count
    const std::size_t ready = std::min<std::uint64_t>(frames, written_ - taken_);
    const std::size_t start = taken_ % ring_.frames();
    const std::size_t before_wrap = std::min(ready, ring_.frames() - start);
    for (std::size_t side = 0; side < output.size(); ++side) {
        const double* ring = ring_.input()[side];
        double* next = std::copy_n(ring + start, before_wrap, output[side]);
        next = std::copy_n(ring, ready - before_wrap, next);
        std::fill_n(next, frames - ready, 0.0);
    }
    taken_ += ready;
    if (had_ended) {
        return ready;
    }
    underflows_ += ready < frames ? 1 : 0;
    return frames;
}

void ReadAhead::throw_if_failed() const {
    if (has_ended_ && failure_) {
        std::rethrow_exception(failure_);
    }
}

} // namespace rondo
