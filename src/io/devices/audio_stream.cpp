#include "io/devices/audio_stream.hpp"

#include "language/vectorised.hpp"

namespace rondo {
namespace {

RONDO_VECTORISED void interleave(const double* left, const double* right, float* both,
                                 std::size_t frames) {
#pragma omp simd
    for (std::size_t frame = 0; frame < frames; ++frame) {
        both[2 * frame] = static_cast<float>(left[frame]);
        both[2 * frame + 1] = static_cast<float>(right[frame]);
    }
}

} // namespace

void AudioBuffers::write_output(std::size_t start, std::size_t frames,
                                std::array<const double*, 2> sides) const {
    const auto [left, right] = sides;
    float* const next = output.data() + start * output_channels;
    if (output_channels == 2) {
        interleave(left, right, next, frames);
        return;
    }
    for (std::size_t frame = 0; frame < frames; ++frame) {
        next[frame] = static_cast<float>((left[frame] + right[frame]) / 2);
    }
}

} // namespace rondo
