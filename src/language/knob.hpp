#pragma once

#include <string>

namespace rondo {

/// What `param "name" initial lowest highest` declares.
struct Knob {
    std::string name;
    double initial = 0;
    double lowest = 0;
    double highest = 0;
};

} // namespace rondo
