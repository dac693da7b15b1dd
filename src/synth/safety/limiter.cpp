#include "synth/safety/limiter.hpp"

#include "language/vectorised.hpp"
#include "synth/channels.hpp"
#include "synth/safety/levels.hpp"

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

RONDO_VECTORISED void apply_recovery(double* samples, std::size_t frames, double limit,
                                     double distance, const double* decay) {
#pragma omp simd
    for (std::size_t frame = 0; frame < frames; ++frame) {
        samples[frame] *= limit - distance * decay[frame];
    }
}

} // namespace

Limiter::Limiter(double rate, int channels)
    : channels_(static_cast<std::size_t>(channels)),
      hold_frames_(static_cast<std::size_t>(hold_seconds * rate)) {
    for (std::size_t frame = 0; frame < run_frames; ++frame) {
        decay_.at(frame) = std::exp(-static_cast<double>(frame + 1) / (recovery_seconds * rate));
    }
}

void Limiter::process(OutputChannels samples, std::size_t frames, double peak) {
    for (std::size_t done = 0; done < frames && (gain_ < 1 || peak > 1); done += run_frames) {
        const OutputChannels run = skip_frames(samples, done);
        const std::size_t count = std::min(run_frames, frames - done);
        double run_peak = std::min(peak, 1.0);
        for (std::size_t side = 0; peak > 1 && side < channels_; ++side) {
            run_peak = std::max(run_peak, levels_of({run[side], count}).peak);
        }
        if (!scale_quiet_run(run, count, run_peak)) {
            limit_each_frame(run, count);
        }
    }
}

bool Limiter::scale_quiet_run(OutputChannels samples, std::size_t frames, double peak) {
    const bool is_held = hold_left_ > 0;
    const double limit = is_held ? gain_ : 1;
    const double distance = limit - gain_;
    const double last_gain = limit - distance * decay_.at(frames - 1);
    if ((is_held && hold_left_ < frames) || (peak > 1 && peak * last_gain > crest_level)) {
        return false;
    }
    for (std::size_t side = 0; side < channels_; ++side) {
        apply_recovery(samples[side], frames, limit, distance, decay_.data());
    }
    hold_left_ -= is_held ? frames : 0;
    gain_ = is_held || last_gain < recovered_gain ? last_gain : 1;
    return true;
}

void Limiter::limit_each_frame(OutputChannels samples, std::size_t frames) {
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const double peak =
            std::max(std::abs(samples[0][frame]), std::abs(samples[channels_ - 1][frame]));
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
        gain_ = 1 - (1 - gain_) * decay_.front();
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
