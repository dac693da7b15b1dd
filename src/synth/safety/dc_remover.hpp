// Takes out a constant offset, which is not heard but heats a loudspeaker and eats headroom.
#pragma once

#include <array>
#include <cstddef>

namespace rondo {

/// For one channel. A high-pass filter would shift the bass and raise the peaks of every sound. So
/// this only measures the offset, and changes no sample until one has lasted for half a second.
class DcRemover {
public:
    explicit DcRemover(double rate);

    /// The sample must be finite, and so is the result.
    double process(double sample);

private:
    void end_window();

    double smoothing_;
    double fade_step_;
    std::size_t lasting_frames_;
    std::size_t window_frames_;

    std::array<double, 3> low_pass_{}; // in series: the last is the offset
    std::size_t lasted_ = 0;
    double share_ = 0; // of the offset that is taken out
    double peak_ = 1;  // of this window, or full scale if that is more
    double last_peak_ = 1;
    std::size_t window_done_ = 0;
};

} // namespace rondo
