// The voices that share vectors: their state, as the machine code reads it.
#pragma once

#include "native/runtime/controls.hpp"
#include "native/runtime/reach.hpp"
#include "native/runtime/takeover.hpp"

#include <algorithm>
#include <new>

namespace rondo::native {

/// A vector that straddles two cache lines is twice the work to load or store.
template <class T> struct CacheAligned {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    T* allocate(std::size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), alignment));
    }
    void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, alignment); }
    /// Numbers that are given no value are left as they are, so that no page is touched.
    void construct(T* /*place*/) {}
    void construct(T* place, const T& value) { *place = value; }
    bool operator==(const CacheAligned&) const = default;
};
using Doubles = std::vector<double, CacheAligned<double>>;

struct Voice {
    enum class State : std::uint8_t { silent, starting, sounding };

    State state = State::silent;
    bool has_changed = false;
    bool is_fading = false;
    bool is_calm = false;
    Outside outside{};
    std::vector<double> values{}; // by unit
    Doubles line_memory{};
    std::vector<std::size_t> initialised{}; // by line: how much of its memory has a value
    std::size_t stretch = 0;
    std::size_t calm_stretch = 0;

    [[nodiscard]] bool is_ending() const { return is_fading || outside.gate == 0; }
};

struct Ring {
    double* start = nullptr;
    std::uint64_t mask = 0;

    [[nodiscard]] double& at(std::uint64_t clock) const { return start[clock & mask]; }
    /// How many samples lie in a row from there.
    [[nodiscard]] std::uint64_t room_at(std::uint64_t clock) const {
        return mask + 1 - (clock & mask);
    }
    void repeat_start(std::size_t count) const { std::copy_n(start, count, start + mask + 1); }
};

class Group {
public:
    explicit Group(const Plan& plan);

    double& slot(std::size_t index, std::size_t lane) {
        return slots[index * voices.size() + lane];
    }
    [[nodiscard]] double slot(std::size_t index, std::size_t lane) const {
        return slots[index * voices.size() + lane];
    }
    [[nodiscard]] Ring ring(UnitId line, std::size_t lane) const;

    /// Starts new notes and brings the controls up to date. `input` is that of the first frame.
    /// `calm` is null if there is no calm plan.
    void prepare(const Controls& controls, Reach& reach, Reach* calm, std::uint64_t clock,
                 const std::array<double, 2>& input);

    /// The voice goes on from one that was playing another plan. Its `outside` is up to date.
    void migrate_from(std::size_t lane, const Group& old, std::size_t old_lane,
                      const Takeover& takeover, const Controls& controls, Reach& reach,
                      std::uint64_t clock);

    /// A ring still holds an earlier note, since clearing it all would be a spike of work. This
    /// clears what the steady taps of `running` will read in one block.
    void clear_past(const Plan& running, std::uint64_t clock, std::size_t frames);

    /// Keeps the state of the `previous` and `lag` units, from which a fault can be traced.
    void remember_delays();
    [[nodiscard]] double remembered(std::size_t slot, std::size_t lane) const {
        return remembered_[(slot - FixedSlot::count) * voices.size() + lane];
    }

    std::vector<Voice> voices;
    Doubles slots;
    Doubles mix;                   // only if it is heavy enough to be run on another thread
    bool has_changed = false;      // in any voice, since `prepare`
    std::uint64_t young_until = 0; // the clock from which no tap reaches back before its note
    // As of `prepare`:
    std::uint64_t sounding_lanes = 0; // a bit for each
    std::uint64_t ending_lanes = 0;
    bool is_calm = false; // the calm plan will do for every voice
    std::size_t stretch = 0;

private:
    void recall_delays(std::size_t lane);
    void try_calm(Reach& calm, std::size_t lane);
    void begin_note(std::size_t lane, std::span<const double> longest_taps, std::uint64_t clock);
    void begin_line(std::size_t number, std::size_t lane, double longest_tap, std::uint64_t clock);

    const Plan* plan_;
    std::vector<double> remembered_;
};

} // namespace rondo::native
