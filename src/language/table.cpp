#include "language/table.hpp"

#include <algorithm>
#include <cmath>

namespace rondo {
namespace {

Doubles with_room_for_one_more(std::span<const double> numbers) {
    Doubles copy;
    copy.reserve(numbers.size() + 1);
    copy.assign(numbers.begin(), numbers.end());
    return copy;
}

} // namespace

Table::Table(std::span<const double> numbers) : Table(with_room_for_one_more(numbers)) {}

Table::Table(Doubles&& numbers) : padded_(std::move(numbers)) {
    double lowest = 0;
    double highest = 0;
    bool has_nan = false;
    for (const double number : padded_) {
        lowest = std::min(lowest, number);
        highest = std::max(highest, number);
        has_nan = has_nan || std::isnan(number);
    }
    lowest_ = has_nan ? -HUGE_VAL : lowest;
    highest_ = has_nan ? HUGE_VAL : highest;
    padded_.push_back(0);
}

} // namespace rondo
