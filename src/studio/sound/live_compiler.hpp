// Keeps the sound in step with the text. A text that does not compile leaves the old sound going.
#pragma once

#include "playback/mute.hpp"
#include "signal/tables/sound_files.hpp"
#include "studio/worker.hpp"
#include "synth/synth_remote.hpp"

namespace rondo {

/// Whether a patch sounds once it has compiled.
enum class Start : std::uint8_t { as_before, unless_effect, at_once };

struct CompileRequest {
    Source source;
    CompileOptions options;
    std::uint64_t document = 0; // state is carried only between versions of the same one
    /// The source with a number made into a knob, to be tried first.
    std::optional<std::string> variant{};
    Start start = Start::as_before;
};

struct CompileOutcome {
    std::vector<Diagnostic> errors{};
    std::vector<Diagnostic> warnings{};
    bool is_instrument = false;
    bool has_probe = false;
    std::vector<Preset> presets{};
    VoicingChoice voicing{};                          // as the patch has it
    std::vector<std::filesystem::path> sound_files{}; // also those that could not be read
};

/// The app takes such a text for silence, and not for an error.
bool has_only_comments(const Source& source);

class LiveCompiler {
public:
    /// `on_done` is called through the inbox, which must not be run once this is gone.
    LiveCompiler(Inbox& inbox, Mute& mute, std::function<void(CompileOutcome)> on_done)
        : inbox_(inbox), mute_(mute), on_done_(std::move(on_done)) {}

    void submit(CompileRequest request, SynthRemote remote);
    [[nodiscard]] bool is_busy() const { return answered_ < asked_; }

private:
    Inbox& inbox_;
    Mute& mute_;
    std::function<void(CompileOutcome)> on_done_;
    std::uint64_t asked_ = 0;
    std::uint64_t answered_ = 0;
    std::uint64_t document_heard_ = 0;                                    // for the worker alone
    std::shared_ptr<SoundFiles> sounds_ = std::make_shared<SoundFiles>(); // and so is this
    Worker worker_;
};

} // namespace rondo
