// All that the audio callback does. It needs no device, so a test can call it.
#pragma once

#include "cli/rendition.hpp"
#include "io/audio_output.hpp"
#include "synth/safety_stage.hpp"

namespace rondo {

class Player : public AudioSource {
public:
    /// The native engine runs in the callback. The lazy one allocates, so it runs ahead on a
    /// thread.
    Player(Rendition& rendition, Engine engine);

    void fill(std::span<float> samples, std::size_t channels) noexcept override;

    /// These three are for any thread.
    void fade_out() { is_fading_ = true; }
    /// Only silence is left: the sound has ended, failed or faded.
    [[nodiscard]] bool has_finished() const { return has_finished_; }
    [[nodiscard]] std::uint64_t underflows() const;

    /// Once `fill` is no longer called: throws what stopped the sound, or gives its warnings.
    void report_ending();

private:
    std::size_t next_block(std::size_t frames);

    Rendition& rendition_;
    SoundBlock block_;
    SafetyStage safety_;
    std::size_t fade_frames_;
    std::size_t fade_left_;
    std::atomic<bool> is_fading_ = false;
    std::atomic<bool> has_finished_ = false;
    std::optional<ReadAhead> sound_ahead_;
};

} // namespace rondo
