#include "language/table.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {

Table::Table(std::span<const double> numbers) : padded_(numbers.size() + 1) {
    *std::ranges::copy(numbers, padded_.begin()).out = 0;
    for (const double number : numbers) {
        lowest_ = std::isnan(number) ? -HUGE_VAL : std::min(lowest_, number);
        highest_ = std::isnan(number) ? HUGE_VAL : std::max(highest_, number);
    }
}

} // namespace rondo
