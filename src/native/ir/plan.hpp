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
    static constexpr Slot energy = 4; // NaN once a guarded voice has blown up
    static constexpr std::size_t count = 5;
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
    ByUnit<Slot> slot_of{};
    std::vector<UnitId> previous_units{};
    std::vector<UnitId> lag_units{};     // each has slots for two vectors
    std::vector<UnitId> control_units{}; // those that the machine code reads
    std::size_t state_slot_count = 0;    // of `previous_units` and `lag_units`
    std::size_t slot_count = 0;

    std::vector<UnitId> steady_units{}; // of a steady-state plan: audio units treated as controls
    ByUnit<bool> is_onset_only{};       // needed only by the `a` of `take n a ++ b`
    bool clears_silent_lanes = false;   // and so need not mask them

    /// The buffers between stages, by Direction. Along time one holds `max_sub_block` samples for
    /// each lane in turn; across voices, `lanes` samples for each frame in turn.
    std::array<ByUnit<Offset>, 2> buffer_offsets{};
    std::vector<std::vector<Transpose>> transposes_before{}; // by stage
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
        return schedule.has_stage(Direction::along_time) ? 1 : schedule.width;
    }
    /// Blocks end on multiples of this, so that lines are written in whole cache lines and hops.
    [[nodiscard]] std::size_t grid() const {
        return convolved_lines.empty() ? block_frames : Convolver::hop;
    }
    /// A whole block stays readable after it is written, so that a fault can be traced.
    [[nodiscard]] std::size_t ring_size(double longest_tap) const {
        return std::bit_ceil(static_cast<std::size_t>(longest_tap) + block_frames + schedule.width);
    }
};

} // namespace rondo::native
