// One instrument on one channel of the band. It sleeps, and costs nothing, while it is silent.
#pragma once

#include "synth/synth.hpp"

namespace rondo {

/// The band renders no more at a time, and never across a multiple of this.
constexpr std::size_t band_block = silence_grid;

/// Room for one of the band's blocks.
struct StereoBlock {
    alignas(64) std::array<std::array<double, band_block>, 2> sides{};

    [[nodiscard]] OutputChannels output() { return {sides[0].data(), sides[1].data()}; }
    [[nodiscard]] InputChannels input() const { return {sides[0].data(), sides[1].data()}; }
    void clear(std::size_t frames);
};

/// Adds `gain` times one sound to another. Both are stereo.
void mix_into(OutputChannels sum, InputChannels sound, std::size_t frames, double gain = 1);

/// Stereo, whatever the synth is. False if a sample was not finite.
bool render_stereo(Synth& synth, InputChannels input, StereoBlock& block, std::size_t frames);

class Part {
public:
    Part(std::size_t instrument, double gain, Synth synth)
        : instrument_(instrument), gain_(gain), synth_(std::move(synth)) {}

    [[nodiscard]] std::size_t instrument() const { return instrument_; }
    [[nodiscard]] Synth& synth() { return synth_; }
    [[nodiscard]] const Synth& synth() const { return synth_; }
    [[nodiscard]] bool is_awake() const { return is_awake_; }

    /// Comes before a note. `scratch` is overwritten.
    void wake(Frame now, const Tempo& tempo, StereoBlock& scratch);
    /// Adds the block that starts at `now`. False if a sample was not finite.
    bool add_to(StereoBlock& sum, Frame now, std::size_t frames, StereoBlock& scratch);

private:
    std::size_t instrument_;
    double gain_;
    Synth synth_;
    bool is_awake_ = false;
    Frame heard_at_ = 0; // the end of the last block in which it had notes, or its master sounded
};

} // namespace rondo
