#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace rondo {

/// Picks out one stream of a program. In a function, it is that of the first call.
struct Probe {
    /// An equation, from the outside in: `{"comb", "y"}` is the `y` in `comb`.
    std::vector<std::string> names{};
    /// Without names: the largest expression within these bytes of the program.
    std::size_t begin = 0;
    std::size_t end = 0;
};

} // namespace rondo
