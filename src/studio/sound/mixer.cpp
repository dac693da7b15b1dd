#include "studio/sound/mixer.hpp"

#include <algorithm>
#include <chrono>

namespace rondo {
namespace {

constexpr std::size_t blocks_kept = 1000; // seconds of sound, should the window be held up
constexpr double gain_seconds = 0.02;
constexpr double mute_seconds = 0.002; // short, to keep the attack of the note that ends it

bool ends_in_silence(const HeardBlock& block) {
    const std::size_t last = std::max<std::size_t>(block.frames, 1) - 1;
    return std::fabs(block.left[last]) + std::fabs(block.right[last]) < 1e-6;
}

} // namespace

Mixer::Mixer(CompiledPatch patch, double rate, const Mute& mute)
    : transport(rate), mute_(mute), synth_(std::move(patch), {.rate = rate, .is_live = true}),
      limiter_(rate, 2), safety_(rate, 2), heard_(blocks_kept) {}

void Mixer::fill(const AudioBuffers& buffers) noexcept {
    const auto began = std::chrono::steady_clock::now();
    const std::size_t frames = buffers.output.size() / buffers.output_channels;
    for (std::size_t done = 0; done < frames; done += block_.frames) {
        const std::size_t count = std::min(frames - done, HeardBlock::most_frames);
        buffers.read_input(done, count, {input_[0].data(), input_[1].data()});
        const bool was_silent = ends_in_silence(block_);
        render_block(count);
        if (was_silent && mute_.is_on) { // a fade would let out the start of a patch that must wait
            unmuted_ = 0;
        }
        apply_gain();
        limiter_.process({block_.left.data(), block_.right.data()}, count);
        if (!heard_.try_enqueue(block_)) {
            frames_missed_ += count;
        }
        auto left = block_.left; // the next block looks back at this one
        auto right = block_.right;
        safety_.process({left.data(), right.data()}, count);
        buffers.write_output(done, count, {left.data(), right.data()});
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
    const double wanted_unmuted = mute_.is_on ? 0 : 1;
    const double mute_step = 1 / (mute_seconds * synth_.rate());
    double peak = 0;
    for (std::size_t frame = 0; frame < block_.frames; ++frame) {
        gain_ = std::clamp(wanted, gain_ - step, gain_ + step);
        unmuted_ = std::clamp(wanted_unmuted, unmuted_ - mute_step, unmuted_ + mute_step);
        block_.left[frame] *= gain_ * unmuted_;
        block_.right[frame] *= gain_ * unmuted_;
        block_.probe[frame] *= unmuted_;
        peak = std::max({peak, std::fabs(block_.left[frame]), std::fabs(block_.right[frame])});
    }
    block_.has_clipped = peak > 1;
}

} // namespace rondo
