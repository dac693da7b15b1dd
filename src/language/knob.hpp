#pragma once

#include <array>
#include <string>

namespace rondo {

/// What `param "name" initial lowest highest` declares.
struct Knob {
    std::string name;
    double initial = 0;
    double lowest = 0;
    double highest = 0;
};

/// `cc n` reads MIDI's controllers 0 to 127, and `pressure` counts as one more.
constexpr std::size_t pressure_controller = 128;
using Controllers = std::array<double, pressure_controller + 1>; // each from 0 to 1

} // namespace rondo
