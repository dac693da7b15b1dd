#include "native/codegen/transpose.hpp"

namespace rondo::native {
namespace {

/// Transposes each of the smaller tiles of `side` rows and lanes.
void transpose_within(std::vector<Val>& rows, std::size_t side) {
    for (std::size_t size = 1; size < side; size *= 2) {
        for (std::size_t row = 0; row < rows.size(); ++row) {
            if ((row & size) == 0) {
                const Val even = blocks_of(rows[row], rows[row + size], size, false);
                rows[row + size] = blocks_of(rows[row], rows[row + size], size, true);
                rows[row] = even;
            }
        }
    }
}

} // namespace

Val blocks_of(Val a, Val b, std::size_t size, bool are_odd) {
    std::vector<std::size_t> picks(a.width());
    for (std::size_t lane = 0; lane < picks.size(); ++lane) {
        picks[lane] = (lane & ~size) + (are_odd ? size : 0) + ((lane & size) != 0 ? a.width() : 0);
    }
    return shuffle_lanes(a, b, picks);
}

void transpose(std::vector<Val>& rows) {
    transpose_within(rows, rows.size());
}

/// Loading by halves swaps the tile's quarters, which is the slowest kind of shuffle, for nothing.
std::vector<Val> load_transposed(const std::vector<Val>& addresses) {
    const std::size_t half = addresses.size() / 2;
    std::vector<Val> rows;
    for (std::size_t row = 0; row < addresses.size(); ++row) {
        const std::size_t first = row / half * half;
        rows.push_back(concatenate(load(advance(addresses[row % half], first), half),
                                   load(advance(addresses[row % half + half], first), half)));
    }
    transpose_within(rows, half);
    return rows;
}

Val sum_rows(std::vector<Val> rows) {
    for (std::size_t size = 1; size < rows.size(); size *= 2) {
        for (std::size_t row = 0; row < rows.size(); row += 2 * size) {
            rows[row] = blocks_of(rows[row], rows[row + size], size, false) +
                        blocks_of(rows[row], rows[row + size], size, true);
        }
    }
    return rows.front();
}

} // namespace rondo::native
