// Keeps the band's mix under -1 dB. It looks ahead, so that it turns down smoothly before a peak.
#pragma once

#include "band/part.hpp"

namespace rondo {

class MixLimiter {
public:
    explicit MixLimiter(double rate);

    /// The frames by which the sound comes out late.
    [[nodiscard]] std::size_t latency() const { return recent_gains_.size(); }
    void process(const StereoBlock& mix, OutputChannels output, std::size_t frames);
    /// By which each frame of the last output was scaled.
    [[nodiscard]] const std::array<double, band_block>& gains() const { return gains_; }
    [[nodiscard]] double least_gain() const { return least_gain_; }

private:
    double next_gain(double peak);

    std::size_t hold_frames_;
    double recovery_; // the share of its way back that the gain goes in a frame
    double wanted_ = 1;
    double least_gain_ = 1;
    std::size_t hold_left_ = 0;
    std::vector<double> recent_gains_; // the latest wanted ones, whose mean is the gain
    std::size_t oldest_ = 0;
    double reduction_ = 0;        // the sum of their distances from 1
    std::size_t busy_frames_ = 0; // until all of them are 1
    std::array<std::vector<double>, 2> late_;
    std::array<double, band_block> gains_{};
};

} // namespace rondo
