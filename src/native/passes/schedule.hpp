// Splits a circuit into stages, each a loop of machine code over a stretch of samples.
//
// Single-sample feedback must go sample by sample, so its stages fill their vectors with voices.
// All else fills them with consecutive samples of one voice, where a delay line is a plain load.
#pragma once

#include "native/passes/cascade.hpp"

#include <optional>

namespace rondo::native {

enum class Direction : std::uint8_t { along_time, across_voices };

struct Stage {
    Direction direction = Direction::along_time;
    std::vector<UnitId> units{};      // in order
    std::optional<Cascade> cascade{}; // if it is the whole stage
};

/// Whether the unit is computed in one stage. Every stage can work out the time for itself.
inline bool is_staged(const Unit& unit) {
    return unit.rate == Rate::audio && unit.kind != Kind::time;
}

/// The operations that machine code does for each sample of a voice.
std::size_t count_operations(const Circuit& circuit);

struct Schedule {
    std::size_t width = 1; // doubles in one of the processor's vectors
    std::size_t lanes = 1; // voices that run together: 1, or a multiple of `width`
    std::vector<Stage> stages{};
    std::vector<std::size_t> stage_of{}; // by unit

    [[nodiscard]] bool has_stage(Direction direction) const;
};

/// With so few notes at once, vectors of voices would be mostly empty.
inline bool is_solo(std::optional<double> notes) {
    return notes && *notes < 2;
}

/// How many voices should run together, if it is known that about `notes` will sound at once.
std::size_t choose_lanes(const Circuit& circuit, std::size_t width, std::optional<double> notes);

Schedule schedule(const Circuit& circuit, std::size_t width, std::size_t lanes);

} // namespace rondo::native
