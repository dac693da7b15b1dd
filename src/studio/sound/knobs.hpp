// The knobs of the open patch. The text holds their values, and the sound follows a turn of one
// with no compiling.
#pragma once

#include "studio/documents/workspace.hpp"
#include "studio/sound/knob_state.hpp"
#include "synth/synth_remote.hpp"

#include <map>

namespace rondo {

/// Whether the knobs that it names stand where it puts them. One that names none means them all.
bool is_preset_heard(const Preset& preset, const std::vector<KnobState>& knobs);

class Knobs {
public:
    explicit Knobs(Workspace& workspace) : workspace_(workspace) {}

    /// In the order of the text.
    [[nodiscard]] std::vector<KnobState> states(const SynthRemote& remote) const;
    /// In the sound and in the text. Turns are one undo step until a pause in which none is held.
    void turn(SynthRemote remote, const std::string& name, double value, bool is_held);
    /// Those of its knobs that it does not name go back to their first values. False if that has
    /// separated a shared knob, so that the text must be compiled.
    bool choose(const SynthRemote& remote, const Preset& preset);
    /// Writes a line that sets one import's part of a shared knob, which makes that a knob.
    void separate(const Knob& shared, const std::string& part, double value);

    /// Another document has been opened.
    void forget() { first_values_.clear(); }
    /// The text as it stands has gone to the compiler.
    void note_compiling() { turned_.clear(); }
    /// It has compiled, so its values take the place of those that the sound has carried over.
    void follow_compiled(SynthRemote remote);

private:
    using Clock = std::chrono::steady_clock;

    void write(const Knob& knob, double value, const std::vector<KnobState>& all);

    Workspace& workspace_;
    std::map<std::string, double> first_values_;
    std::map<std::string, double> turned_; // since the text last went to the compiler
    Clock::time_point turned_at_;
};

} // namespace rondo
