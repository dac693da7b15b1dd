// What a sequencer plays: a synth with one patch, or a band of them.
#pragma once

#include "synth/beat_clock.hpp"
#include "synth/score.hpp"

namespace rondo {

class SoundModule {
public:
    virtual ~SoundModule() = default;

    [[nodiscard]] virtual double rate() const = 0;
    [[nodiscard]] virtual int channels() const = 0;
    [[nodiscard]] virtual bool plays_notes() const = 0;
    [[nodiscard]] virtual bool reads_input() const = 0;
    [[nodiscard]] virtual bool reads_tempo() const = 0;
    /// Whether anything in the score can be heard through it.
    [[nodiscard]] virtual bool follows(const Score& score) const = 0;

    /// These act from the next frame.
    virtual void play(const ScoreEvent& event) = 0;
    virtual void set_tempo(const Tempo& tempo) = 0;
    void all_notes_off() { play({.kind = ScoreEvent::Kind::all_notes_off}); }

    /// Writes any number of frames to the first `channels()` of `output`. False if a sample was
    /// not finite: the output is then not to be used, and `fault` says why. `probe` is
    /// written only if the patch has one.
    [[nodiscard]] bool render(InputChannels input, OutputChannels output, std::size_t frames,
                              double* probe = nullptr) {
        return render_block(input, output, frames, probe);
    }
    /// The time and the equation at fault, after `render` has returned false.
    [[nodiscard]] virtual ProgramError fault() = 0;

    [[nodiscard]] virtual Frame frames_rendered() const = 0;
    /// Notes that are held, dying away or fading.
    [[nodiscard]] virtual std::size_t sounding_notes() const = 0;
    /// How long what outlives the notes (a master, a room, a patch that is no instrument) can hide
    /// a sound in its delay lines. Nothing if there is no such thing.
    [[nodiscard]] virtual std::optional<Frame> memory_frames() const = 0;

protected:
    SoundModule() = default;
    SoundModule(const SoundModule&) = default;
    SoundModule(SoundModule&&) = default;
    SoundModule& operator=(const SoundModule&) = default;
    SoundModule& operator=(SoundModule&&) = default;

private:
    virtual bool render_block(InputChannels input, OutputChannels output, std::size_t frames,
                              double* probe) = 0;
};

} // namespace rondo
