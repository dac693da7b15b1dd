#include "studio/sound/monitor.hpp"

#include "synth/voice_pool.hpp"

namespace rondo {

void Monitor::add(const TapBlock& block, bool shows_probe, double rate) {
    constexpr double largest_shown = 1e12;
    const double fall = std::pow(10, -1.5 * static_cast<double>(block.frames) / rate);
    peaks = {peaks[0] * fall, peaks[1] * fall};
    has_clipped = has_clipped || block.has_clipped;
    for (std::size_t frame = 0; frame < block.frames; ++frame) {
        peaks = {std::max(peaks[0], std::fabs(block.left[frame])),
                 std::max(peaks[1], std::fabs(block.right[frame]))};
        const double shown =
            shows_probe ? block.probe[frame] : (block.left[frame] + block.right[frame]) / 2;
        const float before = history_[(frames_ - 1) % history_frames];
        const float sample = std::fabs(shown) < largest_shown ? static_cast<float>(shown) : 0;
        history_[frames_++ % history_frames] = sample;
        if (std::fabs(sample - before) > silence_level / 10 ||
            std::fabs(block.left[frame]) > silence_level) {
            last_movement_ = frames_;
        }
    }
    for (double& peak : peaks) {
        peak = peak < silence_level ? 0 : peak;
    }
}

std::vector<float> Monitor::recent(std::size_t count, std::size_t ago) const {
    std::vector<float> samples(count);
    for (std::size_t n = 0; n < count; ++n) {
        samples[n] = history_[(frames_ - ago - count + n) % history_frames];
    }
    return samples;
}

} // namespace rondo
