// All that the audio callback does. It needs no device, so a test can call it.
#pragma once

#include "io/devices/audio_stream.hpp"
#include "playback/rendition.hpp"
#include "synth/safety_stage.hpp"

namespace rondo {

class Player : public AudioSource {
public:
    /// The native engine runs in the callback. The lazy one allocates, so it runs ahead on a
    /// thread, and cannot hear a live input. The rendition must be a live one.
    explicit Player(Rendition& rendition);

    void fill(const AudioBuffers& buffers) noexcept override;

    /// These four are for any thread.
    void fade_out() { is_fading_ = true; }
    /// Only silence is left: the sound has ended, failed or faded.
    [[nodiscard]] bool has_finished() const { return has_finished_; }
    [[nodiscard]] std::uint64_t underflows() const;
    /// The greatest share of its period that a callback has taken since the last call.
    double take_peak_load() { return peak_load_.exchange(0); }

    /// Once `fill` is no longer called: throws what stopped the sound, or gives its warnings.
    std::vector<std::string> finish();

private:
    std::size_t next_block(std::size_t frames);

    Rendition& rendition_;
    SoundBlock block_;
    SafetyStage safety_;
    std::size_t fade_frames_;
    std::size_t fade_left_;
    std::atomic<bool> is_fading_ = false;
    std::atomic<bool> has_finished_ = false;
    std::atomic<double> peak_load_ = 0;
    std::optional<ReadAhead> sound_ahead_;
};

} // namespace rondo
