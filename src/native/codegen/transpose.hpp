// Square tiles: as many rows as each has lanes, which is a power of two.
#pragma once

#include "native/codegen/code.hpp"

namespace rondo::native {

/// Of two rows, the blocks of `size` lanes that stand at even places, or those at odd ones.
Val blocks_of(Val a, Val b, std::size_t size, bool are_odd);
void transpose(std::vector<Val>& rows);
/// The tile whose rows are at these addresses, transposed.
std::vector<Val> load_transposed(const std::vector<Val>& addresses);
/// Lane n of the result is the sum of row n.
Val sum_rows(std::vector<Val> rows);

} // namespace rondo::native
