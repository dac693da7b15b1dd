// One compiled patch with its notes, knobs and master. A synth has two while it changes patches.
#pragma once

#include "synth/compiled_patch.hpp"
#include "synth/knob_glides.hpp"
#include "synth/synth_options.hpp"
#include "synth/voice_pool.hpp"

#include <atomic>
#include <utility>

namespace rondo {

struct Casualty {
    BlowUp blow_up;
    bool is_note = false;
};

class Rig {
public:
    Rig(CompiledPatch patch, const SynthOptions& options);

    [[nodiscard]] const CompiledPatch& patch() const { return patch_; }
    [[nodiscard]] const VoicePool& pool() const { return pool_; }

    void play(const ScoreEvent& event);

    void set_knob(std::size_t knob, double value);
    void glide_knob(std::size_t knob, double value);

    /// False if a sample was not finite. A live rig has casualties instead.
    bool render(InputChannels input, OutputChannels output, std::size_t frames,
                double* probe = nullptr);
    [[nodiscard]] Fault explain_fault();
    std::optional<Casualty> take_casualty() { return std::exchange(casualty_, std::nullopt); }
    [[nodiscard]] bool is_silenced() const {
        return is_master_silenced_ || is_free_voice_silenced_;
    }

    /// Before this rig is heard, while `old` sounds on another thread.
    void prepare_takeover(const Rig& old);
    /// Goes on from where `old` is. Without `prepare_takeover`, only held notes are started again.
    void take_over(const Rig& old);

    /// Where each knob was last sent, for any thread.
    std::vector<std::atomic<double>> knob_targets;

private:
    void start_free_parts(bool voice, bool master);
    void revive() { start_free_parts(is_free_voice_silenced_, is_master_silenced_); }
    void set_free_controller(std::size_t number, double value);
    void send_knob(std::size_t knob, double value);
    [[nodiscard]] std::size_t frames_between_knob_steps() const;
    bool render_stage(Voices& stage, InputChannels input, OutputChannels output,
                      std::size_t frames);
    void note_casualties();

    CompiledPatch patch_;
    std::uint64_t seed_;
    VoicePool pool_;
    KnobGlides glides_;
    Controllers latest_controllers_ = resting_controllers(); // of any channel, for what is no note
    std::vector<double> sum_of_voices_;                      // the master's input: left, then right
    Voices* failed_stage_ = nullptr;
    std::optional<Casualty> casualty_;
    bool is_master_silenced_ = false;
    bool is_free_voice_silenced_ = false;
    bool carries_voices_ = false;
    bool carries_master_ = false;
};

} // namespace rondo
