#pragma once

#include "language/knob.hpp"

namespace rondo {

/// What `rondo list` says of one program.
struct Listed {
    std::string name;
    std::string kind; // instrument, effect or series
    std::string about;
    std::vector<Knob> knobs{};
    std::vector<std::string> presets{};
};

std::string list_as_json(const std::vector<Listed>& programs);

} // namespace rondo
