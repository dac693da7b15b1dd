#pragma once

#include "language/probe.hpp"

#include <optional>
#include <string_view>

namespace rondo {

/// What is selected or dragged on the canvas, as far as the sound must follow it.
struct Selection {
    std::string probed_name{}; // for the scopes to show; empty for none
    Probe probe{};
    /// While a number is held: the program with `dragged_knob` in its place, and its value.
    std::optional<std::string> text_with_knob{};
    double dragged_value = 0;
};

constexpr std::string_view dragged_knob = "(dragged number)";

} // namespace rondo
