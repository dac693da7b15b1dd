// Notes and knob moves in, sound out. Its patch can be replaced while it sounds.
#pragma once

#include "synth/patch_instance.hpp"
#include "synth/sound_module.hpp"
#include "synth/synth_remote.hpp"

namespace rondo {

/// If it is live, with the native engine, only the constructor, `fault` and a refused `set_knob`
/// allocate. For one thread at a time; others use its remote.
class Synth final : public SoundModule {
public:
    Synth(CompiledPatch patch, const SynthOptions& options);

    /// The one that is sounding. A replacement changes it during `render`.
    [[nodiscard]] const CompiledPatch& patch() const { return instance_->patch(); }
    /// Only a live synth runs the commands that are sent through it.
    [[nodiscard]] SynthRemote remote() const { return SynthRemote(queues_); }

    [[nodiscard]] double rate() const override { return options_.rate; }
    [[nodiscard]] int channels() const override { return options_.is_live ? 2 : patch().channels; }
    [[nodiscard]] bool plays_notes() const override { return patch().is_instrument; }
    [[nodiscard]] bool reads_input() const override { return patch().reads_input; }
    [[nodiscard]] bool reads_tempo() const override { return patch().reads_tempo; }
    [[nodiscard]] bool follows(const Score& score) const override { return patch().follows(score); }

    /// A patch that is no instrument ignores notes.
    void play(const ScoreEvent& event) override;
    void note_on(NoteId note, double freq, double velocity) {
        play({.note = note, .freq = freq, .velocity = velocity});
    }
    void note_off(NoteId note) { play({.kind = ScoreEvent::Kind::note_off, .note = note}); }
    void set_tempo(const Tempo& tempo) override;

    /// At once. Throws ProgramError, with no place, for an unknown name or a value out of range.
    void set_knob(std::string_view name, double value);

    [[nodiscard]] ProgramError fault() override { return fault_after(frames_rendered()); }
    /// For a caller that keeps its own time, by which `frames` were rendered before the fault.
    [[nodiscard]] ProgramError fault_after(Frame frames);

    [[nodiscard]] Frame frames_rendered() const override { return instance_->pool().now(); }
    [[nodiscard]] std::size_t sounding_notes() const override {
        return instance_->pool().sounding();
    }
    [[nodiscard]] std::optional<Frame> memory_frames() const override;

private:
    bool render_block(InputChannels input, OutputChannels output, std::size_t frames,
                      double* probe) override;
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
