// GMP and FLINT cannot recover from an allocation that fails, and Linux may kill a process sooner
// than refuse one. So arithmetic looks ahead, and stops while there is still room.
#pragma once

#include <cstddef>

namespace rondo::series {

/// Called about when so many bytes are allocated. Every few megabytes it looks at what is left, and
/// throws std::bad_alloc if that is little.
void note_allocation(std::size_t bytes);

/// What FLINT's product of polynomials takes at its peak, for a result of so many bits.
constexpr std::size_t working_bytes(std::size_t bits) {
    return 2 * bits;
}

} // namespace rondo::series
