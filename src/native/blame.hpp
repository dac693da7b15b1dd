// The machine code only notices that the mix is no longer finite. To find where that began, the
// block is run again, slowly.
#pragma once

#include "native/group.hpp"

#include <optional>

namespace rondo::native {

struct Culprit {
    std::size_t frame = 0;
    NodeId node = 0;
    double value = 0; // of the output
};

/// The voice's first output that is not finite, in the block that began at `clock`.
std::optional<Culprit> find_culprit(const Plan& plan, const Group& group, std::size_t lane,
                                    std::span<const double> input, std::uint64_t clock,
                                    std::size_t frames);

} // namespace rondo::native
