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

/// `cc n` reads MIDI's controllers 0 to 127, and `pressure` counts as one more.
constexpr std::size_t pressure_controller = 128;
using Controllers = std::array<double, pressure_controller + 1>; // each from 0 to 1

/// As General MIDI has them: volume, balance, pan and expression are not 0.
Controllers resting_controllers();

} // namespace rondo
