// The recent past of the sound, for the scopes and the meters.
#pragma once

#include "playback/tap.hpp"

#include <vector>

namespace rondo {

class Monitor {
public:
    static constexpr std::size_t history_frames = 1 << 15;

    /// It keeps the probe if `shows_probe`, and else the mean of both sides.
    void add(const TapBlock& block, bool shows_probe, double rate);

    /// The last `count` samples, at most `history_frames`, that ended `ago` samples ago.
    [[nodiscard]] std::vector<float> recent(std::size_t count, std::size_t ago = 0) const;
    [[nodiscard]] std::uint64_t frames_heard() const { return frames_; }
    [[nodiscard]] bool has_ever_moved() const { return last_movement_ > 0; }
    /// How long the scopes have been flat and the output silent.
    [[nodiscard]] std::uint64_t frames_still() const { return frames_ - last_movement_; }

    std::array<double, 2> peaks{}; // they fall by 30 dB a second
    bool has_clipped = false;      // until the user resets the CLIP light

private:
    std::vector<float> history_ = std::vector<float>(history_frames);
    std::uint64_t frames_ = 0;
    std::uint64_t last_movement_ = 0;
};

} // namespace rondo
