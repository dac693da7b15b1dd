// Takes out a constant offset, which is not heard but heats a loudspeaker and eats headroom.
#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace rondo {

/// For one channel. A high-pass filter would shift the bass and raise the peaks of every sound. So
/// this only measures the offset, and changes no sample until one has lasted for half a second.
/// It decimates: the offset is worked out once a hop, from a triangular window of two hops.
class DcRemover {
public:
    explicit DcRemover(double rate);

    /// In place. A sample that is not finite becomes 0. Gives a bound on the result's peak.
    double process(std::span<double> samples);

private:
    double process_within_hop(std::span<double> samples);
    void end_hop();
    void end_window();

    std::size_t hop_frames_;
    double per_frame_; // of a hop
    double smoothing_;
    double fade_step_;
    std::size_t lasting_hops_;
    std::size_t window_hops_;

    std::size_t hop_done_ = 0;
    double rising_ = 0;                // the last hop's sum, under the triangle's first half
    double falling_ = 0;               // this hop's, under its second half
    double sum_ = 0;                   // this hop's
    std::array<double, 3> low_pass_{}; // in series: the last is the offset
    std::size_t lasted_ = 0;
    double share_ = 0;   // of the offset that is taken out
    double removed_ = 0; // at the start of this hop
    double slope_ = 0;   // of what is removed
    double peak_ = 1;    // of this window, or full scale if that is more
    double last_peak_ = 1;
    std::size_t window_done_ = 0;
};

} // namespace rondo
