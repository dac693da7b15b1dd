// Lets no sample past that is not finite or is over full scale.
#pragma once

#include "signal/voices.hpp"

namespace rondo {

/// A limiter with no latency. It turns down at once, holds, and comes back smoothly. Until a
/// sample exceeds full scale, and again once it has recovered, it changes nothing at all.
class Limiter {
public:
    Limiter(double rate, int channels);

    /// In place, with one gain for both sides. A sample that is not finite becomes 0.
    void process(OutputChannels samples, std::size_t frames);

    /// Whether it has ever had to turn the sound down.
    [[nodiscard]] bool has_limited() const { return has_limited_; }

private:
    void follow(double peak);

    std::size_t channels_;
    std::size_t hold_frames_;
    double recovery_; // the share of the way back to unity gain that one frame covers
    double gain_ = 1;
    std::size_t hold_left_ = 0;
    bool has_limited_ = false;
};

} // namespace rondo
