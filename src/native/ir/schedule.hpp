// A circuit split into stages, each a vectorised loop of machine code over a sub-block of samples.
//
// Single-sample feedback must go sample by sample, so its stages fill their vectors with voices.
// All else fills them with consecutive samples of one voice, where a delay line is a plain load.
#pragma once

#include "native/ir/circuit.hpp"

#include <algorithm>
#include <optional>

namespace rondo::native {

enum class Direction : std::uint8_t { along_time, across_voices };

/// Filter sections of one shape, in series. With one voice there is nothing else to fill a vector
/// with, so they are pipelined: each section takes a lane and runs a little behind the one before.
struct Cascade {
    UnitId input = 0;
    /// From the input on. Matching units have the same index in every section, in an order that can
    /// be computed. A delay of one section's output may also be listed in the next section.
    std::vector<std::vector<UnitId>> sections{};
    std::size_t output_place = 0;

    [[nodiscard]] UnitId output() const { return sections.back()[output_place]; }
    /// Sorted, each once.
    [[nodiscard]] std::vector<UnitId> units() const {
        std::vector<UnitId> all;
        for (const std::vector<UnitId>& section : sections) {
            all.insert(all.end(), section.begin(), section.end());
        }
        std::ranges::sort(all);
        all.erase(std::unique(all.begin(), all.end()), all.end());
        return all;
    }
};

struct Stage {
    Direction direction = Direction::along_time;
    std::vector<UnitId> units{};      // in order
    std::optional<Cascade> cascade{}; // if it is the whole stage
};

/// Whether the unit belongs to one stage. The time does not: each stage computes its own.
inline bool is_staged(const Unit& unit) {
    return unit.rate == Rate::audio && unit.kind != Kind::time;
}

/// The operations that machine code does for each sample of a voice.
inline std::size_t count_operations(const Circuit& circuit) {
    return static_cast<std::size_t>(std::ranges::count_if(circuit.units, is_staged));
}

struct Schedule {
    std::size_t width = 1; // doubles in one of the processor's vectors
    std::size_t lanes = 1; // voices that run together: 1, or a multiple of `width`
    std::vector<Stage> stages{};
    ByUnit<std::size_t> stage_of{};

    [[nodiscard]] bool has_stage(Direction direction) const {
        return std::ranges::find(stages, direction, &Stage::direction) != stages.end();
    }
};

} // namespace rondo::native
