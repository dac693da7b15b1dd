// Steers a synth from other threads while it sounds. The audio thread never waits for them.
#pragma once

#include "synth/compiled_patch.hpp"
#include "synth/score.hpp"

namespace rondo {

struct SynthQueues;

/// What a new patch takes over from the one that it replaces.
enum class Keep : std::uint8_t {
    state,     // an edit: notes, loops, lines and knobs go on wherever names or equations match
    held_notes // another patch: held notes start again
};

/// Any number of threads but the audio thread may call these. Get one from `Synth::remote`.
class SynthRemote {
public:
    explicit SynthRemote(std::shared_ptr<SynthQueues> queues) : queues_(std::move(queues)) {}

    /// Acts at the start of the next block, whatever its `seconds`.
    void send(const ScoreEvent& event);

    /// Glides there. Throws ProgramError for an unknown name or a value out of range.
    void move_knob(std::string_view name, double value);

    /// The knobs of the latest patch, and where each has been set.
    [[nodiscard]] std::vector<Knob> knobs() const;
    [[nodiscard]] std::vector<double> knob_values() const;

    /// Crossfades to a patch that was compiled for the same rate and input. A knob keeps its value
    /// unless its default has changed.
    void replace(CompiledPatch patch, Keep keep = Keep::state);

    /// Call this often. It frees the patches that were replaced, and tells what has blown up and
    /// been silenced since the last call.
    std::vector<Diagnostic> collect();

    [[nodiscard]] std::size_t sounding_notes() const;
    /// The master, or a patch that is no instrument, blew up. It starts again with the next note,
    /// knob move or replacement.
    [[nodiscard]] bool is_silenced() const;

private:
    std::shared_ptr<SynthQueues> queues_;
};

} // namespace rondo
