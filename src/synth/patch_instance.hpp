// A compiled patch with its running state: notes, knobs and master. A synth has one, or two while
// it crossfades from one patch to the next.
#pragma once

#include "synth/compiled_patch.hpp"
#include "synth/control_glides.hpp"
#include "synth/synth_options.hpp"
#include "synth/voicing/key_assigner.hpp"

#include <atomic>
#include <utility>

namespace rondo {

struct SilencedVoice {
    BlowUp blow_up;
    bool is_note = false; // otherwise the master, or a patch that is no instrument
};

class PatchInstance {
public:
    PatchInstance(CompiledPatch patch, const SynthOptions& options);

    [[nodiscard]] const CompiledPatch& patch() const { return patch_; }
    [[nodiscard]] const VoicePool& pool() const { return pool_; }

    void play(const ScoreEvent& event);
    void set_tempo(const Tempo& tempo);

    void set_knob(std::size_t knob, double value);
    void glide_knob(std::size_t knob, double value);

    /// False if a sample was not finite. A live one silences the voice at fault instead.
    bool render(InputChannels input, OutputChannels output, std::size_t frames,
                double* probe = nullptr);
    [[nodiscard]] Fault explain_fault();
    std::optional<SilencedVoice> take_silenced_voice() {
        return std::exchange(silenced_voice_, std::nullopt);
    }
    [[nodiscard]] bool is_silenced() const {
        return stages_.front().is_silenced || stages_.back().is_silenced;
    }

    /// Matches its state and knobs with those of `old`, which is sounding on the audio thread.
    void plan_migration(const PatchInstance& old);
    /// Copies the matched state. Without `plan_migration`, only held notes are started again,
    /// and a patch that needs no notes starts on beat 0.
    void migrate_from(const PatchInstance& old);

    /// Where each knob was last sent, for any thread.
    std::vector<std::atomic<double>> knob_targets;

private:
    /// The voices, or the master that their sum goes through.
    struct Stage {
        Voices* engine = nullptr;
        ControlGlides glides;
        bool is_free_running = false; // it is one voice that needs no note
        std::uint64_t noise_seed = 0;
        Frame birth = 0;
        bool is_silenced = false;
        bool migrates = false;
    };

    static std::vector<Stage> stages_of(const CompiledPatch& patch, const SynthOptions& options);
    void start(Stage& stage);
    void restart_silenced();
    void set_clock(const BeatClock& clock);
    bool render_stage(Stage& stage, InputChannels input, OutputChannels output, std::size_t frames);

    CompiledPatch patch_;
    std::vector<Stage> stages_; // the voices, then any master
    VoicePool pool_;
    KeyAssigner keys_;
    Controllers latest_controllers_ = resting_controllers(); // on any MIDI channel
    std::vector<double> sum_of_voices_;                      // the master's input: left, then right
    Voices* failed_stage_ = nullptr;
    bool is_edit_ = false; // of the patch that it replaces
    std::optional<SilencedVoice> silenced_voice_;
};

} // namespace rondo
