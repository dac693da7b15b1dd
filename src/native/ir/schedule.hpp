// A circuit split into stages, each a vectorised loop of machine code over a sub-block of samples.
//
// Single-sample feedback must go sample by sample, so its stages fill their vectors with voices, or
// with sections of one voice. All else fills them with consecutive samples of one voice, where a
// delay line is a plain load.
#pragma once

#include "native/ir/circuit.hpp"

#include <algorithm>
#include <optional>
#include <variant>

namespace rondo::native {

enum class Direction : std::uint8_t { along_time, across_voices };

/// A filter or the like, among others of its shape. Matching units have the same index, or place,
/// in every section, in an order that can be computed.
using Section = std::vector<UnitId>;

/// Sections in series, in one chain or in several side by side. They are pipelined: each section
/// takes a lane and runs a little behind the one before.
struct Cascade {
    std::vector<UnitId> inputs{}; // by chain
    /// Each chain in turn, from its input on. A delay of one section's output may also be listed
    /// in the next section.
    std::vector<Section> sections{};
    std::size_t output_place = 0;

    [[nodiscard]] std::size_t length() const { return sections.size() / inputs.size(); }
};

/// `factor`, times a control if there is one.
struct Gain {
    std::optional<UnitId> control{};
    double factor = 1;
};

/// A tree of additions, whose leaves are different signals, each with a gain.
struct WeightedSum {
    std::vector<UnitId> units{}; // the root is the first, and nothing else reads the others
    std::vector<std::pair<UnitId, Gain>> terms{};
};

/// Sections side by side, such as the modes of a bell. Each takes a lane.
struct Bank {
    std::vector<Section> sections{};
    std::vector<WeightedSum> sums{}; // of the sections' units
};

/// FIR filters on one line: sums of many taps, each at a constant length.
struct Fir {
    std::vector<WeightedSum> sums{};
};

/// What a stage is, if it is not a plain list of units.
using StageForm = std::variant<std::monostate, Cascade, Bank, Fir>;

/// Each once, in order.
std::vector<UnitId> units_of(const StageForm& form);

/// A small loop that runs inside a stage along time.
struct InlineLoop {
    std::vector<UnitId> units{}; // in order
    bool is_scan = false;        // y = a*y[-1] + x, as a prefix sum; else a lane at a time
};

struct Stage {
    Direction direction = Direction::along_time;
    std::vector<UnitId> units{}; // in order
    StageForm form{};
    std::vector<InlineLoop> loops{};
    /// So many of the first units run a vector ahead, while the loop after them takes its time.
    std::size_t units_ahead = 0;

    [[nodiscard]] bool is_plain() const { return std::holds_alternative<std::monostate>(form); }
};

/// Whether the unit belongs to one stage. The time does not: each stage computes its own.
inline bool is_staged(const Unit& unit) {
    return unit.rate == Rate::audio && unit.kind != Kind::time;
}

/// The operations that machine code does for each sample of a voice.
inline std::size_t count_operations(const Circuit& circuit) {
    return static_cast<std::size_t>(std::ranges::count_if(circuit.units, is_staged));
}

/// How vectors are filled. All the plans of a patch agree on this.
struct Vectorisation {
    std::size_t width = 1; // doubles in one of the processor's vectors
    std::size_t lanes = 1; // voices that run together: 1, or a multiple of `width`
    bool is_all_across = false;
    bool is_monophonic = false;
    bool may_scan = false; // its last bits depend on the block size, so a render may not
    std::size_t fewest_in_bank = 0;
};

struct Schedule : Vectorisation {
    std::vector<Stage> stages{};
    ByUnit<std::size_t> stage_of{};
    /// Cut taps whose lengths sweep, and are computed by the first `lead_stages`. Those run on a
    /// whole buffer, and the rest in sub-blocks as long as the lengths then allow.
    std::vector<UnitId> swept_taps{};
    std::size_t lead_stages = 0;
};

} // namespace rondo::native
