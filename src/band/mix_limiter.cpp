#include "band/mix_limiter.hpp"

#include "synth/safety/levels.hpp"

namespace rondo {
namespace {

constexpr double ceiling = 0.891; // leaves room for what a converter or an encoder adds
constexpr double look_ahead_seconds = 0.0015;
// Longer than half the period of a 20 Hz tone, so that the gain does not ride its wave.
constexpr double hold_seconds = 0.03;
constexpr double recovery_seconds = 0.1; // time constant
constexpr double recovered_gain = 1 - 1e-5;

} // namespace

MixLimiter::MixLimiter(double rate)
    : hold_frames_(frames_in(hold_seconds, rate) + 1),
      recovery_(1 - std::exp(-1 / (recovery_seconds * rate))),
      recent_gains_(std::max<Frame>(frames_in(look_ahead_seconds, rate), 1), 1.0) {
    late_.fill(std::vector<double>(latency() + band_block));
}

void MixLimiter::process(const StereoBlock& mix, OutputChannels output, std::size_t frames) {
    const auto& [left, right] = mix.sides;
    const bool is_idle = busy_frames_ == 0 && levels_of({left.data(), frames}).peak <= ceiling &&
                         levels_of({right.data(), frames}).peak <= ceiling;
    std::fill_n(gains_.begin(), frames, 1.0);
    for (std::size_t frame = 0; frame < frames && !is_idle; ++frame) {
        gains_[frame] = next_gain(std::max(std::abs(left[frame]), std::abs(right[frame])));
    }
    for (std::size_t side = 0; side < 2; ++side) {
        double* const late = late_.at(side).data();
        std::copy_n(mix.sides.at(side).begin(), frames, late + latency());
        for (std::size_t frame = 0; frame < frames; ++frame) {
            output.at(side)[frame] = std::clamp(gains_[frame] * late[frame], -ceiling, ceiling);
        }
        std::copy_n(late + frames, latency(), late);
    }
}

/// A wanted gain is held for longer than the mean reaches back, so by the time that a peak comes
/// out, the mean is as low as it needs.
double MixLimiter::next_gain(double peak) {
    if (hold_left_ > 0) {
        --hold_left_;
    } else if (wanted_ < 1) {
        wanted_ += recovery_ * (1 - wanted_);
        wanted_ = wanted_ < recovered_gain ? wanted_ : 1;
    }
    if (peak > ceiling && peak * (wanted_ + recovery_ * static_cast<double>(latency())) > ceiling) {
        wanted_ = std::min(wanted_, ceiling / peak);
        least_gain_ = std::min(least_gain_, wanted_);
        hold_left_ = hold_frames_;
    }
    busy_frames_ = wanted_ < 1 ? latency() + 1 : busy_frames_ - (busy_frames_ > 0 ? 1 : 0);
    reduction_ += std::exchange(recent_gains_[oldest_], wanted_) - wanted_;
    reduction_ = busy_frames_ > 0 ? reduction_ : 0;
    oldest_ = (oldest_ + 1) % latency();
    return 1 - reduction_ / static_cast<double>(latency());
}

} // namespace rondo
