#pragma once

#include <array>
#include <string>
#include <vector>

namespace rondo {

/// What `param "name" initial lowest highest` declares.
struct Knob {
    std::string name;
    double initial = 0;
    double lowest = 0;
    double highest = 0;
};

struct KnobSetting {
    std::string name;
    double value = 0;
};

/// Its place. Throws ProgramError, with no place, for an unknown name or a value out of range.
std::size_t find_knob(const std::vector<Knob>& knobs, std::string_view name, double value);

/// `bpm` is held between these, so that a delay of so many beats has a longest length.
constexpr double lowest_bpm = 20;
constexpr double highest_bpm = 999;
constexpr double default_bpm = 120;

/// `cc n` reads MIDI's controllers 0 to 127. These count as more, and also go from 0 to 1.
constexpr std::size_t pressure_controller = 128;
constexpr std::size_t master_volume_controller = 129;
/// The tempo reaches a voice in the same way. `beats` is worked out from the last three.
constexpr std::size_t bpm_controller = 130;
constexpr std::size_t tempo_controller = 131;        // the same, but not held in range
constexpr std::size_t marked_beats_controller = 132; // `beats` when the tempo was last set
constexpr std::size_t since_mark_controller = 133;   // seconds from then to the voice's start
using Controllers = std::array<double, since_mark_controller + 1>;

/// As General MIDI has them: volume, balance, pan and expression are not 0.
Controllers resting_controllers();

} // namespace rondo
