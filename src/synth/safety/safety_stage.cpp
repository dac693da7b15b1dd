#include "synth/safety/safety_stage.hpp"

#include <algorithm>

namespace rondo {

SafetyStage::SafetyStage(double rate, int channels)
    : channels_(static_cast<std::size_t>(channels)), dc_removers_{DcRemover(rate), DcRemover(rate)},
      limiter_(rate, channels) {}

void SafetyStage::process(OutputChannels samples, std::size_t frames) {
    double peak = 0;
    for (std::size_t side = 0; side < channels_; ++side) {
        peak = std::max(peak, dc_removers_[side].process({samples[side], frames}));
    }
    limiter_.process(samples, frames, peak);
}

} // namespace rondo
