// What an engine offers: numbered copies of one network, each with its own state, heard as a sum.
#pragma once

#include "language/knob.hpp"
#include "signal/blow_up.hpp"

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace rondo {

/// Left and right. A mono signal uses only the first.
using InputChannels = std::array<const double*, 2>;
using OutputChannels = std::array<double*, 2>;

struct NoteStart {
    double freq = 440; // the engine holds it within the range of `freq`
    double velocity = 0;
    std::uint64_t noise_seed = 0; // different seeds give independent noise
    Controllers controllers{};
};

/// All that a voice reads from outside its network.
struct VoiceInputs {
    double freq = 0;
    double velocity = 0;
    double gate = 1;
    std::uint64_t noise_seed = 0;
    std::span<const double> knobs{};
    std::array<double, 2> input{};
    Controllers controllers{};
};

/// Something that a player moves while a voice sounds.
struct Control {
    enum class Kind : std::uint8_t { knob, freq, controller };

    Kind kind = Kind::knob;
    std::size_t number = 0; // of the knob or the controller
    std::size_t voice = 0;  // all voices share a knob

    bool operator==(const Control&) const = default;
};

struct ControlTarget {
    Control control;
    double value = 0;
};

/// The first sample of a block that was not finite, and the equation at fault.
struct Fault {
    std::size_t frame = 0;
    Diagnostic cause;
};

/// With the native engine, after `compile_ramps`, only `reserve`, `explain_fault` and
/// `plan_migration` allocate or throw. With the lazy one any call may, and `render` may throw
/// ProgramError.
class Voices {
public:
    Voices() = default;
    Voices(const Voices&) = delete;
    Voices& operator=(const Voices&) = delete;
    virtual ~Voices() = default;

    /// Voices that share the code of these, which have not sounded. Null if the engine has none.
    [[nodiscard]] virtual std::unique_ptr<Voices> copy() const { return nullptr; }

    /// Makes voices 0 to `count - 1` usable. Those that sound go on. Neighbours share vectors, so
    /// the lowest free number is the cheapest to start.
    virtual void reserve(std::size_t count) = 0;

    /// Starts the voice's streams from their heads, with `gate` at 1.
    virtual void start(std::size_t voice, const NoteStart& note) = 0;
    virtual void set_freq(std::size_t voice, double freq) = 0;
    virtual void set_controller(std::size_t voice, std::size_t number, double value) = 0;
    /// Sets `gate` to 0, and begins to measure the voice's energy.
    virtual void release(std::size_t voice) = 0;
    /// Scales a released voice by 1, 1 - 1/frames, ... 0, 0, ... from the next sample.
    virtual void fade(std::size_t voice, std::size_t frames) = 0;
    /// The voice is silent and costs nothing until it is started again.
    virtual void stop(std::size_t voice) = 0;

    /// `knob` counts in the patch's list of knobs; `value` lies in its range.
    virtual void set_knob(std::size_t knob, double value) = 0;

    /// Moves controls in straight lines, from their present values at the next frame to `targets`
    /// `frames` later. It comes just before a `render`, which reads `targets`, and no `render` runs
    /// past its end. If the last ramp is not over, all of its controls that go on are listed again.
    virtual void ramp(std::span<const ControlTarget> targets, std::size_t frames) = 0;
    /// For live play: begins to compile the code for ramps on another thread. Until `can_ramp`, a
    /// ramp is a jump. Without this call, `render` compiles that code when it first needs it.
    virtual void compile_ramps() {}
    virtual void wait_for_ramps() {}
    /// True once that thread has stopped, so that destroying this would not wait for it.
    virtual bool cancel_ramps() { return true; }
    [[nodiscard]] virtual bool can_ramp() const { return true; }

    /// Writes the next `frames` of the sum, any number of them. False if a sample was not finite.
    virtual bool render(InputChannels input, OutputChannels output, std::size_t frames) = 0;
    /// If the network has a probe, the next `render` also writes it here, summed over the voices.
    virtual void probe_into(double* /*samples*/) {}
    /// Why the last `render` returned false.
    [[nodiscard]] virtual Fault explain_fault() = 0;

    /// From now on a voice that blows up is stopped, and `render` goes on with the others.
    virtual void guard() = 0;
    /// Reports each such voice once.
    virtual std::optional<BlowUp> take_blow_up() = 0;

    /// Before a live edit: matches the delays of `old`, which may be sounding on another thread, to
    /// these. False if none match, and `migrate_from` is then not to be called.
    virtual bool plan_migration(const Voices& /*old*/) { return false; }
    /// Copies the matched state of each voice of `old`. Both have reserved the same number.
    virtual void migrate_from(const Voices& /*old*/) {}

    /// The sum of a released voice's squared samples since the last call, or its release.
    virtual double take_energy(std::size_t voice) = 0;
    /// The longest that a sound can stay in the voice's delay lines unheard: a shorter silence may
    /// be the gap before an echo.
    [[nodiscard]] virtual std::size_t memory_frames(std::size_t voice) const = 0;
};

} // namespace rondo
