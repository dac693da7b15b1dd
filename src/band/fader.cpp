#include "band/fader.hpp"

#include "band/part_plan.hpp"
#include "language/vectorised.hpp"

#include <numbers>

namespace rondo {
namespace {

constexpr double smoothing_seconds = 0.008; // time constant
constexpr double settled_within = 1e-7;

RONDO_VECTORISED void apply_gains(Fader::Gains gains, StereoBlock& sound, StereoBlock& sent,
                                  std::size_t first, std::size_t end) {
    double* const to_left = sound.sides[0].data();
    double* const to_right = sound.sides[1].data();
    double* const room_left = sent.sides[0].data();
    double* const room_right = sent.sides[1].data();
#pragma omp simd
    for (std::size_t frame = first; frame < end; ++frame) {
        const double sum = to_left[frame] + to_right[frame];
        const double difference = gains[Fader::width] * (to_left[frame] - to_right[frame]);
        to_left[frame] = gains[Fader::left] * sum + difference;
        to_right[frame] = gains[Fader::right] * sum - difference;
        room_left[frame] = gains[Fader::send] * to_left[frame];
        room_right[frame] = gains[Fader::send] * to_right[frame];
    }
}

} // namespace

Fader::Fader(double rate) : share_(1 - std::exp(-1 / (smoothing_seconds * rate))) {}

void Fader::set(const Controllers& controllers, bool jumps) {
    const double root = controllers[volume_controller] / resting_controllers()[volume_controller] *
                        controllers[expression_controller] * controllers[master_volume_controller];
    // Values 0 and 1 are both hard left, so that 64 is the very centre.
    const double place = std::max(127 * controllers[pan_controller] - 1, 0.0) / 126;
    const double to_left = std::sin((1 - place) * std::numbers::pi / 2);
    const double to_right = std::sin(place * std::numbers::pi / 2);
    const double level = root * root;
    target_ = {level * to_left / std::numbers::sqrt2, level * to_right / std::numbers::sqrt2,
               level * to_left * to_right, controllers[reverb_controller]};
    if (jumps) {
        gains_ = halfway_ = target_;
    }
}

void Fader::step() {
    double distance = 0;
    for (std::size_t n = 0; n < gains_.size(); ++n) {
        halfway_[n] += share_ * (target_[n] - halfway_[n]);
        gains_[n] += share_ * (halfway_[n] - gains_[n]);
        distance += std::abs(target_[n] - gains_[n]) + std::abs(target_[n] - halfway_[n]);
    }
    if (distance < settled_within) {
        gains_ = halfway_ = target_;
    }
}

void Fader::apply(StereoBlock& sound, StereoBlock& sent, std::size_t frames) {
    std::size_t frame = 0;
    for (; frame < frames && gains_ != target_; ++frame) {
        step();
        apply_gains(gains_, sound, sent, frame, frame + 1);
    }
    apply_gains(gains_, sound, sent, frame, frames);
}

} // namespace rondo
