// Lets no sample past that is over full scale.
#pragma once

#include "signal/voices.hpp"

#include <cmath>

namespace rondo {

/// A limiter with no latency. It turns down at once, holds, and comes back smoothly. Until a
/// sample exceeds full scale, and again once it has recovered, it changes nothing at all.
class Limiter {
public:
    Limiter(double rate, int channels);

    /// In place, with one gain for both sides. The samples are finite, and none is above `peak`.
    void process(OutputChannels samples, std::size_t frames, double peak = HUGE_VAL);

    /// Whether it has ever had to turn the sound down.
    [[nodiscard]] bool has_limited() const { return has_limited_; }

private:
    static constexpr std::size_t run_frames = 64;

    /// False, with nothing done, if some sample may change the gain's course.
    bool scale_quiet_run(OutputChannels samples, std::size_t frames, double peak);
    void limit_each_frame(OutputChannels samples, std::size_t frames);
    void follow(double peak);

    std::size_t channels_;
    std::size_t hold_frames_;
    std::array<double, run_frames> decay_{}; // of the gain's distance from 1, by frames gone
    double gain_ = 1;
    std::size_t hold_left_ = 0;
    bool has_limited_ = false;
};

} // namespace rondo
