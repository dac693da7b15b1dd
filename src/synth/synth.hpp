// A compiled patch that can be played: notes and knobs in, sound out.
#pragma once

#include "synth/synth_options.hpp"
#include "synth/synth_remote.hpp"
#include "synth/voice_pool.hpp"

namespace rondo {

class Rig;

/// With a voice limit and the native engine, only the constructor, `fault` and a refused
/// `set_knob` allocate. For one thread at a time; others use its remote.
class Synth {
public:
    Synth(CompiledPatch patch, const SynthOptions& options);

    /// The one that is sounding. A replacement changes it during `render`.
    [[nodiscard]] const CompiledPatch& patch() const;
    [[nodiscard]] double rate() const { return options_.rate; }
    [[nodiscard]] int channels() const { return options_.is_live ? 2 : patch().channels; }
    /// Only a live synth heeds it.
    [[nodiscard]] SynthRemote remote() const { return SynthRemote(handoff_); }

    /// These act from the next frame. A patch that is no instrument ignores notes.
    void play(const ScoreEvent& event);
    void note_on(NoteId note, double freq, double velocity) {
        play({.note = note, .freq = freq, .velocity = velocity});
    }
    void note_off(NoteId note) { play({.kind = ScoreEvent::Kind::note_off, .note = note}); }
    void all_notes_off() { play({.kind = ScoreEvent::Kind::all_notes_off}); }

    /// At once. Throws ProgramError, with no place, for an unknown name or a value out of range.
    void set_knob(std::string_view name, double value);

    /// Writes any number of frames to the first `channels()` of `output`. False if a sample was
    /// not finite: the output is then not to be used, and `fault` says why. `probe` is
    /// written only if the patch has one.
    [[nodiscard]] bool render(InputChannels input, OutputChannels output, std::size_t frames,
                              double* probe = nullptr);
    /// The time and the equation at fault, after `render` has returned false.
    [[nodiscard]] ProgramError fault();

    [[nodiscard]] Frame frames_rendered() const;
    /// Notes that are held, dying away or fading.
    [[nodiscard]] std::size_t sounding_notes() const;
    /// How long the parts that outlive the notes (the master, a patch that is no instrument) can
    /// hide a sound in their delay lines.
    [[nodiscard]] Frame memory_frames() const;

private:
    void obey_remotes();
    bool render_live(InputChannels input, OutputChannels output, std::size_t frames, double* probe);
    void mix_in_old_rig(InputChannels input, OutputChannels output, std::size_t frames);

    SynthOptions options_;
    std::shared_ptr<Handoff> handoff_; // owns the rigs
    Rig* rig_ = nullptr;
    Rig* old_rig_ = nullptr; // while it fades out
    std::size_t crossfade_frames_;
    std::size_t crossfade_left_ = 0;
    std::vector<double> old_sound_; // left, then right
};

} // namespace rondo
