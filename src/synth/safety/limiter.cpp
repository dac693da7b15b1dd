#include "synth/safety/limiter.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {
namespace {

// Longer than half the period of a 20 Hz tone, so that the gain does not ride its wave.
constexpr double hold_seconds = 0.03;
// The crests of a steady tone differ a little, and each must renew the hold.
constexpr double crest_level = 0.9;
constexpr double recovery_seconds = 0.1; // time constant
// The last step back to a gain of exactly 1 is 100 dB under the signal.
constexpr double recovered_gain = 1 - 1e-5;

} // namespace

Limiter::Limiter(double rate, int channels)
    : channels_(static_cast<std::size_t>(channels)),
      hold_frames_(static_cast<std::size_t>(hold_seconds * rate)),
      recovery_(-std::expm1(-1 / (recovery_seconds * rate))) {}

void Limiter::process(OutputChannels samples, std::size_t frames) {
    for (std::size_t frame = 0; frame < frames; ++frame) {
        double peak = 0;
        for (std::size_t side = 0; side < channels_; ++side) {
            double& sample = samples[side][frame];
            sample = std::isfinite(sample) ? sample : 0;
            peak = std::max(peak, std::abs(sample));
        }
        if (gain_ == 1 && peak <= 1) {
            continue;
        }
        follow(peak);
        for (std::size_t side = 0; side < channels_; ++side) {
            double& sample = samples[side][frame];
            sample = std::clamp(sample * gain_, -1.0, 1.0); // only rounding can be over
        }
    }
}

void Limiter::follow(double peak) {
    if (hold_left_ > 0) {
        --hold_left_;
    } else {
        gain_ += (1 - gain_) * recovery_;
        gain_ = gain_ < recovered_gain ? gain_ : 1;
    }
    if (peak * gain_ > 1) {
        gain_ = 1 / peak;
        has_limited_ = true;
    }
    if (peak > 1 && peak * gain_ > crest_level) {
        hold_left_ = hold_frames_;
    }
}

} // namespace rondo
