// Notes and knob moves in, sound out. Its patch can be replaced while it sounds.
#pragma once

#include "synth/patch_instance.hpp"
#include "synth/synth_remote.hpp"

namespace rondo {

/// If it is live, with the native engine, only the constructor, `fault` and a refused `set_knob`
/// allocate. For one thread at a time; others use its remote.
class Synth {
public:
    Synth(CompiledPatch patch, const SynthOptions& options);

    /// The one that is sounding. A replacement changes it during `render`.
    [[nodiscard]] const CompiledPatch& patch() const { return instance_->patch(); }
    [[nodiscard]] double rate() const { return options_.rate; }
    [[nodiscard]] int channels() const { return options_.is_live ? 2 : patch().channels; }
    /// Only a live synth runs the commands that are sent through it.
    [[nodiscard]] SynthRemote remote() const { return SynthRemote(queues_); }

    /// These act from the next frame. A patch that is no instrument ignores notes.
    void play(const ScoreEvent& event);
    void note_on(NoteId note, double freq, double velocity) {
        play({.note = note, .freq = freq, .velocity = velocity});
    }
    void note_off(NoteId note) { play({.kind = ScoreEvent::Kind::note_off, .note = note}); }
    void all_notes_off() { play({.kind = ScoreEvent::Kind::all_notes_off}); }
    void set_tempo(const Tempo& tempo);

    /// At once. Throws ProgramError, with no place, for an unknown name or a value out of range.
    void set_knob(std::string_view name, double value);

    /// Writes any number of frames to the first `channels()` of `output`. False if a sample was
    /// not finite: the output is then not to be used, and `fault` says why. `probe` is
    /// written only if the patch has one.
    [[nodiscard]] bool render(InputChannels input, OutputChannels output, std::size_t frames,
                              double* probe = nullptr);
    /// The time and the equation at fault, after `render` has returned false.
    [[nodiscard]] ProgramError fault();

    [[nodiscard]] Frame frames_rendered() const { return instance_->pool().now(); }
    /// Notes that are held, dying away or fading.
    [[nodiscard]] std::size_t sounding_notes() const { return instance_->pool().sounding(); }
    /// How long the parts that outlive the notes (the master, a patch that is no instrument) can
    /// hide a sound in their delay lines.
    [[nodiscard]] Frame memory_frames() const;

private:
    void run_commands();
    void crossfade(InputChannels input, OutputChannels output, std::size_t frames);

    SynthOptions options_;
    std::shared_ptr<SynthQueues> queues_; // owns the instances
    PatchInstance* instance_ = nullptr;
    PatchInstance* old_instance_ = nullptr; // while it fades out
    std::size_t crossfade_frames_;
    std::size_t crossfade_left_ = 0;
    std::vector<double> old_sound_; // left, then right
};

} // namespace rondo
