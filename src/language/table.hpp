// Numbers that are fixed before the sound starts. One table serves every voice.
#pragma once

#include "language/cache_aligned.hpp"

#include <span>

namespace rondo {

class Table {
public:
    static constexpr std::size_t largest_size = std::size_t{1} << 25U;

    explicit Table(std::span<const double> numbers);
    /// Makes no copy, if there is room for one more number.
    explicit Table(Doubles&& numbers);

    [[nodiscard]] std::size_t size() const { return padded_.size() - 1; }
    /// A 0 follows the last of them, which machine code reads for every index that is outside.
    [[nodiscard]] std::span<const double> numbers() const { return {padded_.data(), size()}; }
    /// Element floor(index), or 0 if there is none.
    [[nodiscard]] double at(double index) const {
        const bool is_inside = index >= 0 && index < static_cast<double>(size());
        return is_inside ? padded_[static_cast<std::size_t>(index)] : 0;
    }

    /// Bounds on all that `at` can give. They are infinite if a number is NaN.
    [[nodiscard]] double lowest() const { return lowest_; }
    [[nodiscard]] double highest() const { return highest_; }

private:
    Doubles padded_;
    double lowest_ = 0;
    double highest_ = 0;
};

} // namespace rondo
