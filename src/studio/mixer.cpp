#include "studio/mixer.hpp"

#include <algorithm>
#include <chrono>

namespace rondo {
namespace {

constexpr std::size_t blocks_kept = 1000; // seconds of sound, should the window be held up
constexpr double gain_seconds = 0.02;

} // namespace

Mixer::Mixer(CompiledPatch patch, double rate)
    : transport(rate), synth_(std::move(patch), {.rate = rate, .is_live = true}), safety_(rate, 2),
      heard_(blocks_kept) {}

void Mixer::fill(const AudioBuffers& buffers) noexcept {
    const auto began = std::chrono::steady_clock::now();
    const std::size_t frames = buffers.output.size() / buffers.output_channels;
    for (std::size_t done = 0; done < frames; done += block_.frames) {
        const std::size_t count = std::min(frames - done, HeardBlock::most_frames);
        buffers.read_input(done, count, {input_[0].data(), input_[1].data()});
        render_block(count);
        apply_gain();
        safety_.process({block_.left.data(), block_.right.data()}, count);
        buffers.write_output(done, count, {block_.left.data(), block_.right.data()});
        if (!heard_.try_enqueue(block_)) {
            frames_missed_ += count;
        }
    }
    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    if (frames > 0) {
        peak_load_ = std::max(peak_load_.load(),
                              spent.count() * synth_.rate() / static_cast<double>(frames));
    }
}

void Mixer::render_block(std::size_t frames) {
    block_.frames = frames;
    block_.probe.fill(0);
    for (std::size_t done = 0; done < frames;) {
        const std::size_t count = transport.advance(synth_, frames - done);
        // What is not finite, should any get past the synth's guard, stops at the safety stage.
        std::ignore =
            synth_.render({&input_[0][done], &input_[1][done]},
                          {&block_.left[done], &block_.right[done]}, count, &block_.probe[done]);
        done += count;
    }
}

void Mixer::apply_gain() {
    const double wanted = wanted_gain_;
    const double step = 1 / (gain_seconds * synth_.rate());
    double peak = 0;
    for (std::size_t frame = 0; frame < block_.frames; ++frame) {
        gain_ = std::clamp(wanted, gain_ - step, gain_ + step);
        block_.left[frame] *= gain_;
        block_.right[frame] *= gain_;
        peak = std::max({peak, std::fabs(block_.left[frame]), std::fabs(block_.right[frame])});
    }
    block_.has_clipped = peak > 1;
}

} // namespace rondo
