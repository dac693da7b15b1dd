// Where everything lies in memory: what the machine code and the code that calls it agree on.
#pragma once

#include "native/passes/schedule.hpp"

#include <optional>

namespace rondo::native {

/// Voices are mixed this many frames at a time.
constexpr std::size_t block_frames = 256;
/// Frames from one channel of the input or the mix to the next, with room for a last vector.
constexpr std::size_t channel_stride = block_frames + 16;

/// A group of voices keeps its numbers in rows of `lanes` slots. Every plan starts with these.
struct FixedSlot {
    static constexpr std::size_t birth = 0; // the clock at the note's first sample
    // The gain is max(fade_end - clock*fade_step, 0)*fade_scale. A silent lane has no scale.
    static constexpr std::size_t fade_end = 1;
    static constexpr std::size_t fade_step = 2;
    static constexpr std::size_t fade_scale = 3;
    static constexpr std::size_t energy = 4; // NaN once a guarded voice has blown up
    static constexpr std::size_t count = 5;
};

/// A ring whose size is a power of two. A vector may run over its end, so its first samples are
/// repeated there, and it has a margin on either side. Its slots hold its address and size - 1.
struct Line {
    UnitId unit = 0;
    std::size_t offset = 0; // of its first sample, in a voice's memory
    std::vector<UnitId> taps{};
};

/// Copies a buffer from the order of one direction to that of the other.
struct Turn {
    std::size_t from = 0;
    std::size_t to = 0;
};

struct Plan {
    static constexpr std::size_t none = ~std::size_t{0};

    Circuit circuit;
    Schedule schedule;
    std::size_t stretch = 0; // the most frames that a stage is run for

    std::vector<std::size_t> slot_of{}; // by unit
    std::vector<UnitId> controls{};     // those that the machine code reads
    std::vector<UnitId> delays{};       // the `previous` units, whose slots follow the fixed ones
    std::vector<UnitId> lags{};         // next in that row; each has room for two vectors
    std::size_t state_slots = 0;        // in that row
    std::size_t slots = 0;
    std::vector<UnitId> calm_units{};  // of a calm plan: audio units that it takes for controls
    std::vector<bool> is_in_opening{}; // by unit: only the first branch of an opening needs it
    bool clears_silent_lanes = false;  // and so need not mask them

    /// By direction and unit, the offset of a buffer. Along time it holds `stretch` samples for
    /// each lane in turn; across voices, `lanes` samples for each frame in turn.
    std::array<std::vector<std::size_t>, 2> buffers{};
    std::vector<std::vector<Turn>> turns_before{}; // by stage
    std::size_t buffer_space = 0;

    std::vector<Line> lines{};
    std::vector<UnitId> steady_taps{}; // with a control for a length, and a line without history
    std::size_t line_space = 0;        // for one voice

    [[nodiscard]] std::size_t buffer_of(UnitId id, Direction direction) const {
        return buffers.at(static_cast<std::size_t>(direction))[id];
    }
    /// Doubles for each frame of the mix: stages across voices leave the lanes to be added up.
    [[nodiscard]] std::size_t mix_width() const {
        return schedule.has_stage(Direction::along_time) ? 1 : schedule.width;
    }
    [[nodiscard]] std::size_t ring_size(double longest_tap) const;
};

/// Throws ProgramError if the lines or the code would be too large.
Plan make_plan(Circuit circuit, std::size_t width, std::size_t lanes);

/// A plan for the same groups as `general`, which is given the slots that it adds.
std::optional<Plan> make_calm_plan(Plan& general, std::vector<UnitId> calm_units);

} // namespace rondo::native
