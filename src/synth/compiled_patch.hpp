// From a program's text to voices that are ready to sound.
#pragma once

#include "language/knob.hpp"
#include "language/probe.hpp"
#include "signal/voices.hpp"
#include "synth/voicing/voicing.hpp"

#include <memory>

namespace rondo {

struct Score;
class SoundFiles;

enum class Engine : std::uint8_t { native, lazy };

struct CompileOptions {
    double rate = 48000;
    Engine engine = Engine::native;
    int input_channels = 0;  // 0, 1 or 2. With 0, `input` is the patch's `audition`, or silence
    std::string processor{}; // an LLVM name such as "x86-64" or "haswell"; empty for this one
    std::optional<Probe> probe{}; // a stream to show besides the sound
    VoicingChoice voicing{};      // overrides the patch and MIDI
    /// It will replace no patch and be replaced by none, and its knobs are set before it sounds.
    /// It is not played live, so it may also compile more of itself while it renders.
    bool is_fixed = false;
    std::size_t threads = 1;              // more may allocate and wait, but give the same samples
    const Score* score = nullptr;         // all that it will play, if that is known
    KnobRequest knobs{};                  // as for `unfold_patch`
    std::shared_ptr<SoundFiles> sounds{}; // what earlier versions of the patch have read, if any
    /// Its knobs are constants, at the values that `knobs` asks for, and it replaces no patch.
    bool is_preset = false;
    ControllerSet unsent{}; // the controllers that will never reach it
};

struct CompiledPatch {
    std::vector<Knob> knobs; // shared by `voices` and `master`, at their initial values
    bool is_instrument = false;
    bool reads_gate = false;
    bool reads_input = false; // false where `audition` stands in for it
    bool reads_tempo = false; // `bpm` or `beats`
    bool reads_volume = false;
    VoicingOptions voicing{};
    bool has_probe = false;                 // only the native engine has them
    int voice_channels = 1;                 // what `voices` writes, and `master` reads as its input
    int channels = 1;                       // what is heard in the end
    std::vector<std::size_t> controllers{}; // those of MIDI that it reads
    std::unique_ptr<Voices> voices;         // a patch that is no instrument runs as voice 0
    std::unique_ptr<Voices> master;         // null if there is none; runs as voice 0
    std::vector<Diagnostic> warnings{};
    std::vector<Preset> presets{};

    /// Whether anything in the score can be heard through it.
    [[nodiscard]] bool follows(const Score& score) const;
    /// One that shares the code of this, which has not sounded. Nothing on the lazy engine.
    [[nodiscard]] std::optional<CompiledPatch> copy() const;
    /// See `Voices::compile_ramps`.
    void wait_for_ramps() const;
};

/// Throws ProgramError.
CompiledPatch compile_patch(const Source& source, const CompileOptions& options);

} // namespace rondo
