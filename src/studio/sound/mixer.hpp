// All that the app's audio callback does: transport, synth, volume, safety, and a copy of the sound
// for the scopes and the recorder.
#pragma once

#include "io/devices/audio_stream.hpp"
#include "studio/sound/mute.hpp"
#include "studio/sound/transport.hpp"
#include "synth/safety_stage.hpp"

namespace rondo {

struct HeardBlock {
    static constexpr std::size_t most_frames = 256;
    using Samples = std::array<double, most_frames>;

    std::size_t frames = 0;
    Samples left{};
    Samples right{};
    Samples probe{};          // zeros if the patch has none
    bool has_clipped = false; // the limiter had to act
};

class Mixer final : public AudioSource {
public:
    Mixer(CompiledPatch patch, double rate, const Mute& mute);

    void fill(const AudioBuffers& buffers) noexcept override;

    /// The rest are for the app's thread.
    [[nodiscard]] SynthRemote remote() const { return synth_.remote(); }
    void set_gain(double gain) { wanted_gain_ = gain; }
    bool take_heard(HeardBlock& block) { return heard_.try_dequeue(block); }
    /// Frames that were heard but not copied, because they were not taken in time.
    [[nodiscard]] std::uint64_t frames_missed() const { return frames_missed_; }
    /// The greatest share of its period that a callback has taken since the last call.
    double take_peak_load() { return peak_load_.exchange(0); }

    Transport transport;

private:
    void render_block(std::size_t frames);
    void apply_gain();

    const Mute& mute_;
    Synth synth_;
    Limiter limiter_; // the scopes and the recording keep their DC; only the card is spared it
    SafetyStage safety_;
    std::array<HeardBlock::Samples, 2> input_{};
    HeardBlock block_;
    moodycamel::ReaderWriterQueue<HeardBlock> heard_;
    double gain_ = 0;
    double unmuted_ = 0; // from 0 to 1
    std::atomic<double> wanted_gain_ = 1;
    std::atomic<double> peak_load_ = 0;
    std::atomic<std::uint64_t> frames_missed_ = 0;
};

} // namespace rondo
