#include "synth/safety/safety_stage.hpp"

#include <cmath>
#include <span>

namespace rondo {

SafetyStage::SafetyStage(double rate, int channels)
    : channels_(static_cast<std::size_t>(channels)), dc_removers_{DcRemover(rate), DcRemover(rate)},
      limiter_(rate, channels) {}

void SafetyStage::process(OutputChannels samples, std::size_t frames) {
    for (std::size_t side = 0; side < channels_; ++side) {
        for (double& sample : std::span(samples[side], frames)) {
            sample = dc_removers_[side].process(std::isfinite(sample) ? sample : 0);
        }
    }
    limiter_.process(samples, frames);
}

} // namespace rondo
