// The voices that run together, one in each lane, and their state as the machine code reads it.
#pragma once

#include "language/cache_aligned.hpp"
#include "native/runtime/control_rate.hpp"
#include "native/runtime/migration.hpp"

#include <algorithm>

namespace rondo::native {

struct Voice {
    enum class State : std::uint8_t { silent, starting, sounding };

    State state = State::silent;
    bool is_dirty = false;
    bool is_fading = false;
    bool is_steady = false;
    bool is_ramping = false;
    VoiceInputs inputs{};
    ByUnit<double> values{};
    Doubles line_memory{};
    std::vector<std::size_t> initialised{}; // by line: how much of its memory has a value
    double line_frames = 0;                 // the sum of its lines' longest taps, for this note
    std::size_t sub_block_frames = 0;       // 0 if it is to be worked out again

    [[nodiscard]] bool is_ending() const { return is_fading || inputs.gate == 0; }
};

struct Ring {
    double* start = nullptr;
    std::uint64_t mask = 0;

    [[nodiscard]] double& at(std::uint64_t clock) const { return start[clock & mask]; }
    /// How many samples lie in a row from there.
    [[nodiscard]] std::uint64_t room_at(std::uint64_t clock) const {
        return mask + 1 - (clock & mask);
    }
    void mirror_start(std::size_t count) const { std::copy_n(start, count, start + mask + 1); }
};

using LaneMask = std::uint64_t; // a bit for each lane

class VoiceGroup {
public:
    explicit VoiceGroup(const Plan& plan);

    double& slot(Slot index, std::size_t lane) { return slots[index * voices.size() + lane]; }
    [[nodiscard]] double slot(Slot index, std::size_t lane) const {
        return slots[index * voices.size() + lane];
    }
    [[nodiscard]] Ring ring(UnitId line, std::size_t lane) const;

    /// Starts new notes and brings the controls up to date. `input` is that of the first frame.
    /// With `ramp_frames`, the controls that have changed take that long to get there.
    void prepare(ControlRate& shared, std::uint64_t clock, const std::array<double, 2>& input,
                 std::size_t ramp_frames);

    /// Copies a voice's state from the patch before an edit. Its `inputs` must be up to date.
    void migrate_from(std::size_t lane, const VoiceGroup& old, std::size_t old_lane,
                      const Migration& migration, ControlRate& shared, std::uint64_t clock);

    /// A ring still holds an earlier note, since clearing it all would be a spike of work. This
    /// clears what the unmodulated taps of `running` will read in one block.
    void clear_ahead_of_taps(const Plan& running, std::uint64_t clock, std::size_t frames);

    /// Replaces the hop that ends at `clock`, in each convolved line, with its convolution.
    void convolve_last_hop(std::uint64_t clock);

    /// Keeps the energy and the state of the `previous` and `lag` units, from which a block can be
    /// run again, or a fault in it traced.
    void save_checkpoint();
    void restore_checkpoint();
    [[nodiscard]] double at_checkpoint(Slot slot, std::size_t lane) const {
        return checkpoint_[(slot - FixedSlot::energy) * voices.size() + lane];
    }

    std::vector<Voice> voices;
    Doubles slots;
    Doubles mix;                 // only if groups may run on several threads
    bool is_dirty = false;       // in any voice, since `prepare`
    std::uint64_t onset_end = 0; // the clock from which no tap reaches back before its note
    // As of `prepare`:
    LaneMask sounding_lanes = 0;
    LaneMask ending_lanes = 0;
    std::optional<std::uint64_t> ramp_end; // while a voice is ramping
    Variant variant = Variant::general;
    std::size_t sub_block_frames = 0;

private:
    void migrate_convolutions(std::size_t lane, const VoiceGroup& old, std::size_t old_lane,
                              const Migration& migration);
    /// How the slots of controls get their new values: at once, if `frames` is 0.
    struct Move {
        double frames = 0;
        double frames_left = 0; // of the ramp that is under way
    };

    void end_ramp(const Plans& plans, bool another_follows);
    void update_voice(ControlRate& shared, std::size_t lane, Move move);
    void write_controls(const Plan& plan, std::size_t lane, Move move);
    void clear_slopes(const Plans& plans, std::size_t lane);
    void choose_variant(ControlRate& shared);
    void begin_note(std::size_t lane, std::span<const double> longest_taps, std::uint64_t clock);
    void begin_line(std::size_t number, std::size_t lane, double longest_tap, std::uint64_t clock);

    const Plan* plan_;
    std::vector<double> checkpoint_;
    bool needs_exact_ramp_ = false; // it is fast, or a stepping unit changes during it
};

} // namespace rondo::native
