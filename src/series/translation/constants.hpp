// The exact numbers behind a graph's constants.
#pragma once

#include "language/dialect.hpp"
#include "series/coefficient.hpp"

#include <unordered_map>

namespace rondo::series {

/// The operation on one to three coefficients. A comparison gives 1 or 0.
Coefficient compute(Arithmetic operation, std::span<const Coefficient> operands);

class Constants {
public:
    Number number_of(const Coefficient& value);
    [[nodiscard]] Coefficient value_of(const Number& number) const;

private:
    std::vector<Coefficient> exact_; // Number::exact counts from 1
    std::unordered_map<double, std::uint32_t> latest_near_;
};

} // namespace rondo::series
