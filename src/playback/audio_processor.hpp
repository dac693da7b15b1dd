// The audio callback: renderer, volume, tap, safety stage, fade-out. It knows no device, so a sound
// card, a timer, a test or a plug-in host may call it.
#pragma once

#include "io/devices/audio_stream.hpp"
#include "playback/mute.hpp"
#include "playback/renderer.hpp"
#include "playback/tap.hpp"
#include "synth/safety/safety_stage.hpp"

namespace rondo {

struct ProcessorOptions {
    double gain = 1;
    Mute* mute = nullptr;
    bool has_tap = false;
    /// Is shown each block on the audio thread, before the safety stage.
    std::function<void(InputChannels sound, std::size_t frames)> meter{};
};

/// `fill` is for the audio thread, and the rest for others.
class AudioProcessor final : public AudioSource {
public:
    /// The native engine runs in the callback. The lazy one allocates, so it runs ahead on a
    /// thread, and cannot hear a live input. The renderer must be a live one.
    explicit AudioProcessor(Renderer& renderer, const ProcessorOptions& options = {});

    void fill(const AudioBuffers& buffers) noexcept override;

    /// Plays an event from a keyboard in the next block. A note may end the mute.
    void send(const ScoreEvent& event);
    void set_gain(double gain) { wanted_gain_ = gain; }
    void fade_out() { is_fading_ = true; }
    /// Only silence is left: the sound has ended, failed or faded.
    [[nodiscard]] bool has_finished() const { return has_finished_; }
    [[nodiscard]] std::uint64_t underflows() const;
    /// The greatest share of its period that a callback has taken since the last call.
    double take_peak_load() { return peak_load_.exchange(0); }

    /// Once `fill` is no longer called: throws what stopped the sound, or gives its warnings.
    std::vector<std::string> finish();

    std::optional<Tap> tap;

private:
    std::size_t next_block(std::size_t frames);
    void apply_gain(std::size_t frames);

    Renderer& renderer_;
    Mute* mute_;
    decltype(ProcessorOptions::meter) meter_;
    SoundBlock block_;
    TapBlock::Samples probe_{};
    SafetyStage safety_;
    double gain_;
    double mute_gain_ = 1;
    bool was_silent_ = true; // at the end of the last block
    std::size_t fade_frames_;
    std::size_t fade_left_;
    std::atomic<double> wanted_gain_;
    std::atomic<bool> is_fading_ = false;
    std::atomic<bool> has_finished_ = false;
    std::atomic<double> peak_load_ = 0;
    std::optional<ReadAhead> sound_ahead_;
};

} // namespace rondo
