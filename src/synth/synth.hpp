// A compiled patch that can be played: notes and knobs in, sound out.
#pragma once

#include "synth/compiled_patch.hpp"
#include "synth/voice_pool.hpp"

namespace rondo {

constexpr std::size_t live_voice_limit = 64;

struct SynthOptions {
    double rate = 48000; // what the patch was compiled for
    /// At least 1. With a limit, all memory is taken up front and a note too many steals a voice.
    /// With none, there are as many voices as the music needs.
    std::optional<std::size_t> voice_limit{};
    std::uint64_t seed = 0;
};

/// With a voice limit and the native engine, only the constructor, `fault` and a refused
/// `set_knob` allocate. For one thread at a time.
class Synth {
public:
    Synth(CompiledPatch patch, const SynthOptions& options);

    [[nodiscard]] const CompiledPatch& patch() const { return patch_; }
    [[nodiscard]] double rate() const { return rate_; }
    [[nodiscard]] int channels() const { return patch_.channels; }

    /// These act from the next frame. A patch that is no instrument ignores them.
    void note_on(NoteId note, double freq, double velocity);
    void note_off(NoteId note);
    void all_notes_off();

    /// Throws ProgramError, with no place, for an unknown name or a value out of range.
    void set_knob(std::string_view name, double value);

    /// Writes any number of frames to the first `channels()` of `output`. False if a sample was
    /// not finite: the output is then not to be used, and `fault` says why.
    [[nodiscard]] bool render(InputChannels input, OutputChannels output, std::size_t frames);
    /// The time and the equation at fault, after `render` has returned false.
    [[nodiscard]] ProgramError fault();

    [[nodiscard]] Frame frames_rendered() const { return pool_.now(); }
    /// Notes that are held, dying away or fading.
    [[nodiscard]] std::size_t sounding_notes() const;
    /// How long the parts that outlive the notes (the master, a patch that is no instrument) can
    /// hide a sound in their delay lines.
    [[nodiscard]] Frame memory_frames() const;

private:
    bool render_stage(Voices& stage, InputChannels input, OutputChannels output,
                      std::size_t frames);

    CompiledPatch patch_;
    double rate_;
    std::uint64_t seed_;
    std::uint64_t notes_played_ = 0;
    VoicePool pool_;
    std::vector<double> sum_of_voices_; // the master's input: left, then right
    Voices* failed_stage_ = nullptr;
};

} // namespace rondo
