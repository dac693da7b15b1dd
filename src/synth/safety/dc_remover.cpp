#include "synth/safety/dc_remover.hpp"

#include "language/vectorised.hpp"
#include "synth/safety/levels.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace rondo {
namespace {

constexpr double longest_hop_seconds = 1.0 / 150;
// Three poles at 3.2 Hz: what they pass of a 20 Hz tone changes its level by under 0.02 dB.
constexpr double smoothing_seconds = 0.05;
constexpr double least_offset = 0.001; // of full scale
constexpr double lasting_seconds = 0.5;
constexpr double blend_seconds = 0.1;
constexpr double window_seconds = 0.05;
constexpr double largest_measured = 1e100; // so that no sum overflows

RONDO_VECTORISED void subtract_line(double* samples, int count, double first, double slope) {
#pragma omp simd
    for (int n = 0; n < count; ++n) {
        samples[n] -= first + slope * n;
    }
}

} // namespace

DcRemover::DcRemover(double rate)
    : hop_frames_(
          std::bit_floor(static_cast<std::size_t>(std::max(longest_hop_seconds * rate, 1.0)))) {
    const double hops_a_second = rate / static_cast<double>(hop_frames_);
    per_frame_ = 1 / static_cast<double>(hop_frames_);
    smoothing_ = -std::expm1(-1 / (smoothing_seconds * hops_a_second));
    fade_step_ = 1 / (blend_seconds * hops_a_second);
    lasting_hops_ = static_cast<std::size_t>(lasting_seconds * hops_a_second);
    window_hops_ = static_cast<std::size_t>(std::ceil(window_seconds * hops_a_second));
}

double DcRemover::process(std::span<double> samples) {
    double peak = 0;
    while (!samples.empty()) {
        const std::size_t count = std::min(samples.size(), hop_frames_ - hop_done_);
        peak = std::max(peak, process_within_hop(samples.first(count)));
        samples = samples.subspan(count);
        hop_done_ += count;
        if (hop_done_ == hop_frames_) {
            end_hop();
        }
    }
    return peak;
}

double DcRemover::process_within_hop(std::span<double> samples) {
    Levels levels = levels_of(samples);
    if (!std::isfinite(levels.sum)) {
        std::ranges::replace_if(samples, [](double sample) { return !std::isfinite(sample); }, 0);
        levels = levels_of(samples);
    }
    if (levels.peak < largest_measured) {
        const auto frames_after = static_cast<double>(hop_frames_ - hop_done_ - samples.size());
        sum_ += levels.sum;
        falling_ += levels.moment + frames_after * levels.sum;
        peak_ = std::max(peak_, levels.peak);
    }
    if (removed_ == 0 && slope_ == 0) {
        return levels.peak;
    }
    const double first = removed_ + slope_ * static_cast<double>(hop_done_);
    const auto count = static_cast<int>(samples.size());
    subtract_line(samples.data(), count, first, slope_);
    return levels.peak + std::abs(first) + std::abs(slope_ * count);
}

void DcRemover::end_hop() {
    const auto frames = static_cast<double>(hop_frames_);
    double offset = (rising_ + falling_) * (per_frame_ * per_frame_);
    rising_ = frames * sum_ - falling_;
    sum_ = falling_ = 0;
    hop_done_ = 0;

    const bool was_negative = low_pass_.back() < 0;
    for (double& state : low_pass_) {
        offset = state += smoothing_ * (offset - state);
    }
    const bool lasts = std::abs(offset) > least_offset * std::max(peak_, last_peak_) &&
                       (offset < 0) == was_negative;
    lasted_ = lasts ? lasted_ + 1 : 0;
    removed_ = share_ == 0 ? 0 : removed_ + slope_ * frames;
    share_ = std::clamp(share_ + (lasted_ > lasting_hops_ ? fade_step_ : -fade_step_), 0.0, 1.0);
    if (++window_done_ >= window_hops_) {
        end_window();
    }
    slope_ = (share_ * low_pass_.back() - removed_) * per_frame_;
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
