#include "band/part.hpp"

#include "language/vectorised.hpp"
#include "synth/safety/levels.hpp"

namespace rondo {
namespace {

RONDO_VECTORISED void add_scaled(double* sum, const double* samples, std::size_t frames,
                                 double gain) {
#pragma omp simd
    for (std::size_t frame = 0; frame < frames; ++frame) {
        sum[frame] += gain * samples[frame];
    }
}

} // namespace

void StereoBlock::clear(std::size_t frames) {
    for (auto& side : sides) {
        std::fill_n(side.begin(), frames, 0.0);
    }
}

void mix_into(OutputChannels sum, InputChannels sound, std::size_t frames, double gain) {
    add_scaled(sum[0], sound[0], frames, gain);
    add_scaled(sum[1], sound[1], frames, gain);
}

bool render_stereo(Synth& synth, InputChannels input, StereoBlock& block, std::size_t frames) {
    const bool is_finite = synth.render(input, block.output(), frames);
    if (synth.channels() == 1) {
        std::copy_n(block.sides[0].begin(), frames, block.sides[1].begin());
    }
    return is_finite;
}

void Part::wake(Frame now, const Tempo& tempo, StereoBlock& scratch) {
    if (is_awake_) {
        return;
    }
    // It fell asleep between two blocks. Back in step with the band, its vectors are whole again.
    std::ignore = synth_.render({}, scratch.output(), now % band_block);
    synth_.set_tempo(tempo);
    is_awake_ = true;
    heard_at_ = now;
}

bool Part::add_to(StereoBlock& sum, Frame now, std::size_t frames, StereoBlock& scratch) {
    const bool had_notes = synth_.sounding_notes() > 0;
    if (!render_stereo(synth_, {}, scratch, frames)) {
        return false;
    }
    mix_into(sum.output(), scratch.input(), frames, gain_);

    const std::optional<Frame> memory = synth_.memory_frames();
    const auto is_audible = [frames](const auto& side) {
        return levels_of({side.data(), frames}).peak > silence_level;
    };
    if (had_notes || (memory && std::ranges::any_of(scratch.sides, is_audible))) {
        heard_at_ = now + frames_to_grid(now);
    }
    if ((now + frames) % band_block == 0 && synth_.sounding_notes() == 0) {
        is_awake_ = memory && now + frames - heard_at_ <
                                  *memory + frames_in(shortest_silence_seconds, synth_.rate());
    }
    return true;
}

} // namespace rondo
