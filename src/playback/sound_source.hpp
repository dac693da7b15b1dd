// The interface by which files, renderers and queues pass blocks of sound to each other.
#pragma once

#include "language/cache_aligned.hpp"
#include "signal/voices.hpp"

#include <functional>
#include <vector>

namespace rondo {

/// Writes up to `frames` to its own number of channels, and returns how many. Fewer than were asked
/// for mean that the sound has ended.
using SoundSource = std::function<std::size_t(OutputChannels output, std::size_t frames)>;

/// Room for a block of stereo sound.
class SoundBlock {
public:
    explicit SoundBlock(std::size_t frames) : samples_(2 * frames, 0.0) {}

    [[nodiscard]] std::size_t frames() const { return samples_.size() / 2; }
    [[nodiscard]] OutputChannels output() { return {samples_.data(), samples_.data() + frames()}; }
    [[nodiscard]] InputChannels input() const {
        return {samples_.data(), samples_.data() + frames()};
    }

private:
    Doubles samples_;
};

} // namespace rondo
