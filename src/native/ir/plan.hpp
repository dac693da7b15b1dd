// A scheduled circuit and its memory layout: what the machine code and the run time agree on.
#pragma once

#include "native/ir/schedule.hpp"
#include "signal/tables/convolver.hpp"

#include <bit>

namespace rondo::native {

/// Voices are mixed this many frames at a time.
constexpr std::size_t block_frames = 256;
/// Frames from one channel of the input or the mix to the next, with room for a last vector.
constexpr std::size_t channel_stride = block_frames + 16;

/// A group of voices keeps its state in a table, with a column for each lane. A slot is one row.
using Slot = std::size_t;
using Offset = std::size_t; // in doubles

/// The slots that every plan starts with.
struct FixedSlot {
    static constexpr Slot birth = 0; // the clock at the note's first sample
    // The gain is max(fade_end - clock*fade_step, 0)*fade_scale. A silent lane has no scale.
    static constexpr Slot fade_end = 1;
    static constexpr Slot fade_step = 2;
    static constexpr Slot fade_scale = 3;
    static constexpr Slot ramp_end = 4; // the clock at which the controls reach their targets
    static constexpr Slot energy = 5;   // NaN once a guarded voice has blown up
    static constexpr std::size_t count = 6;
};

/// A delay line: a ring buffer of 2^n samples, with a margin on either side. Its first vector is
/// mirrored past its end, so that a load never wraps. Its slots hold its address and size - 1.
struct Line {
    UnitId unit = 0;
    Offset offset = 0; // of its first sample, in a voice's memory
    std::vector<UnitId> taps{};
};

/// A line that has a table.
struct ConvolvedLine {
    UnitId unit = 0;
    std::shared_ptr<const Convolver> convolver;
    Offset state = 0; // in a voice's memory
};

/// Copies a buffer from the layout of one Direction to that of the other.
struct Transpose {
    Offset from = 0;
    Offset to = 0;
};

struct Plan {
    static constexpr std::size_t none = ~std::size_t{0};

    Circuit circuit;
    Schedule schedule;
    std::size_t max_sub_block = 0; // the most frames that a stage is run for at once

    // The slots: the fixed ones, the state of `previous_units` and `lag_units`, lines, controls.
    // A control has two, its value and its slope, which are a Ramp.
    ByUnit<Slot> slot_of{};
    std::vector<UnitId> previous_units{};
    std::vector<UnitId> lag_units{}; // each has slots for two vectors
    /// Those that the machine code reads. A steady-state plan lists only those that it adds.
    std::vector<UnitId> control_units{};
    std::size_t state_slot_count = 0; // of `previous_units` and `lag_units`
    std::size_t slot_count = 0;

    std::vector<UnitId> steady_units{};   // of a steady-state plan: audio units treated as controls
    std::vector<UnitId> stepping_units{}; // controls that may not be interpolated, such as `floor`
    /// If not 0, a bank holds its coefficients for a vector of frames. The steps are then under
    /// -75 dB in a ramp of at least this many frames, and only such a ramp may use the plan.
    std::size_t shortest_ramp = 0;
    ByUnit<bool> is_onset_only{};     // needed only by the `a` of `take n a ++ b`
    bool clears_silent_lanes = false; // and so need not mask them

    /// The buffers between stages, by Direction. Along time one holds `max_sub_block` samples for
    /// each lane in turn; across voices, `lanes` samples for each frame in turn.
    std::array<ByUnit<Offset>, 2> buffer_offsets{};
    std::vector<std::vector<Transpose>> transposes_after{}; // by stage
    std::size_t buffer_doubles = 0;

    std::vector<Line> lines{};
    std::vector<ConvolvedLine> convolved_lines{};
    std::vector<UnitId>
        unmodulated_taps{};       // with a control for a length, and a line without history
    std::size_t line_doubles = 0; // for one voice

    [[nodiscard]] Offset buffer_of(UnitId id, Direction direction) const {
        return buffer_offsets.at(static_cast<std::size_t>(direction))[id];
    }
    /// Doubles for each frame of the mix: stages across voices leave the lanes to be added up.
    [[nodiscard]] std::size_t mix_width() const {
        return schedule.is_all_across ? schedule.width : 1;
    }
    /// Blocks end on multiples of this, so that lines are written in whole cache lines and hops.
    [[nodiscard]] std::size_t grid() const {
        return convolved_lines.empty() ? block_frames : Convolver::hop;
    }
    /// The longest sub-block that a cut tap allows, if it is at least `shortest` samples long.
    [[nodiscard]] std::size_t sub_block_for(UnitId tap, double shortest) const {
        const auto frames = static_cast<std::size_t>(std::min(
            std::max(circuit[tap].lengths.lowest, shortest), static_cast<double>(max_sub_block)));
        // Within a stage, each vector is written before the next is read.
        const bool keeps_up = schedule.stage_of[tap] == schedule.stage_of[circuit[tap].operands[1]];
        return frames < schedule.width ? frames
               : keeps_up              ? max_sub_block
                                       : frames & ~(schedule.width - 1);
    }
    /// A whole block stays readable after it is written, so that a fault can be traced.
    [[nodiscard]] std::size_t ring_size(double longest_tap) const {
        return std::bit_ceil(static_cast<std::size_t>(longest_tap) + block_frames + schedule.width);
    }
};

/// The plans of one patch. Each block, a group of voices runs the cheapest that is right for it.
enum class Variant : std::uint8_t {
    general,       // no control moves
    steady,        // and its `steady_units` stand still
    interpolating, // the cheaper of those two with ramps, while no `stepping_units` change
    ramping        // the general plan with ramps, and with its `stepping_units` at audio rate
};

template <class T> struct ByVariant : std::array<std::optional<T>, 4> {
    std::optional<T>& operator[](Variant variant) {
        return this->at(static_cast<std::size_t>(variant));
    }
    const std::optional<T>& operator[](Variant variant) const {
        return this->at(static_cast<std::size_t>(variant));
    }
    /// Of a variant that the patch is known to have.
    T& of(Variant variant) { return *(*this)[variant]; }
    [[nodiscard]] const T& of(Variant variant) const { return *(*this)[variant]; }
};

/// Only the general one is always there.
using Plans = ByVariant<Plan>;

} // namespace rondo::native
