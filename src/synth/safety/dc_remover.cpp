#include "synth/safety/dc_remover.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {
namespace {

// Three poles at 3.2 Hz: what they pass of a 20 Hz tone changes its level by under 0.02 dB.
constexpr double smoothing_seconds = 0.05;
constexpr double least_offset = 0.001; // of full scale
constexpr double lasting_seconds = 0.5;
constexpr double blend_seconds = 0.1;
constexpr double window_seconds = 0.05;

} // namespace

DcRemover::DcRemover(double rate)
    : smoothing_(-std::expm1(-1 / (smoothing_seconds * rate))),
      fade_step_(1 / (blend_seconds * rate)),
      lasting_frames_(static_cast<std::size_t>(lasting_seconds * rate)),
      window_frames_(static_cast<std::size_t>(window_seconds * rate)) {}

double DcRemover::process(double sample) {
    const bool was_negative = low_pass_.back() < 0;
    double offset = sample;
    for (double& state : low_pass_) {
        state += smoothing_ * offset - smoothing_ * state; // the difference could overflow
        offset = state;
    }
    peak_ = std::max(peak_, std::abs(sample));
    const bool lasts = std::abs(offset) > least_offset * std::max(peak_, last_peak_) &&
                       (offset < 0) == was_negative;
    lasted_ = lasts ? lasted_ + 1 : 0;
    share_ = std::clamp(share_ + (lasted_ > lasting_frames_ ? fade_step_ : -fade_step_), 0.0, 1.0);
    if (++window_done_ >= window_frames_) {
        end_window();
    }
    const double result = sample - share_ * offset;
    return std::isfinite(result) ? result : sample;
}

/// Clamps the measured offset to the recent peak, so that it does not linger after a blow-up.
void DcRemover::end_window() {
    constexpr double negligible = 1e-30; // subnormal numbers are slow
    for (double& state : low_pass_) {
        state = std::abs(state) < negligible ? 0 : std::clamp(state, -peak_, peak_);
    }
    last_peak_ = peak_;
    peak_ = 1;
    window_done_ = 0;
}

} // namespace rondo
