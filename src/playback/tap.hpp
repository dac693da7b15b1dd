// Copies the sound out of the audio thread, for scopes, meters and a recorder.
#pragma once

#include "synth/safety/limiter.hpp"

#include <readerwriterqueue/readerwriterqueue.h>

#include <algorithm>
#include <cmath>

namespace rondo {

struct TapBlock {
    static constexpr std::size_t most_frames = 256;
    using Samples = std::array<double, most_frames>;

    std::size_t frames = 0;
    Samples left{};
    Samples right{};
    Samples probe{};          // zeros if the patch has none
    bool has_clipped = false; // the limiter had to act
};

/// It comes before the safety stage, so that DC shows on a scope, and so has a limiter of its own.
class Tap {
public:
    explicit Tap(double rate) : limiter_(rate, 2) {}

    /// For the audio thread. It limits `sound` in place.
    void write(OutputChannels sound, const TapBlock::Samples& probe, std::size_t frames) {
        TapBlock block{.frames = frames, .probe = probe};
        for (std::size_t n = 0; n < frames; ++n) {
            block.has_clipped |= std::fabs(sound[0][n]) > 1 || std::fabs(sound[1][n]) > 1;
        }
        limiter_.process(sound, frames);
        std::copy_n(sound[0], frames, block.left.begin());
        std::copy_n(sound[1], frames, block.right.begin());
        frames_missed_ += blocks_.try_enqueue(block) ? 0 : frames;
    }

    /// For one other thread.
    bool read(TapBlock& block) { return blocks_.try_dequeue(block); }
    /// Frames that were played but not copied, because the queue was full.
    [[nodiscard]] std::uint64_t frames_missed() const { return frames_missed_; }

private:
    Limiter limiter_;
    moodycamel::ReaderWriterQueue<TapBlock> blocks_{1000}; // seconds, should the reader be held up
    std::atomic<std::uint64_t> frames_missed_ = 0;
};

} // namespace rondo
