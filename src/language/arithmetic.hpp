// The operations that work sample by sample, and what each means on 64-bit floats.
#pragma once

#include <cmath>
#include <cstdint>

namespace rondo {

enum class Arithmetic : std::uint8_t {
    // one operand
    negate,
    abs,
    floor,
    frac,
    sqrt,
    sin,
    cos,
    tan,
    atan,
    tanh,
    exp,
    log,
    // two
    add,
    subtract,
    multiply,
    divide,
    power,
    min,
    max,
    less,
    less_equal,
    equal,
    unequal,
    // three
    select
};

constexpr int arity_of(Arithmetic operation) {
    return operation < Arithmetic::add ? 1 : operation < Arithmetic::select ? 2 : 3;
}

/// `min` and `max` give `b` if either is NaN, as one machine instruction does.
inline double compute(Arithmetic operation, double a, double b = 0, double c = 0) {
    switch (operation) {
    case Arithmetic::negate:
        return -a;
    case Arithmetic::abs:
        return std::fabs(a);
    case Arithmetic::floor:
        return std::floor(a);
    case Arithmetic::frac:
        return a - std::floor(a);
    case Arithmetic::sqrt:
        return std::sqrt(a);
    case Arithmetic::sin:
        return std::sin(a);
    case Arithmetic::cos:
        return std::cos(a);
    case Arithmetic::tan:
        return std::tan(a);
    case Arithmetic::atan:
        return std::atan(a);
    case Arithmetic::tanh:
        return std::tanh(a);
    case Arithmetic::exp:
        return std::exp(a);
    case Arithmetic::log:
        return std::log(a);
    case Arithmetic::add:
        return a + b;
    case Arithmetic::subtract:
        return a - b;
    case Arithmetic::multiply:
        return a * b;
    case Arithmetic::divide:
        return a / b;
    case Arithmetic::power:
        return std::pow(a, b);
    case Arithmetic::min:
        return a < b ? a : b;
    case Arithmetic::max:
        return a > b ? a : b;
    case Arithmetic::less:
        return a < b ? 1 : 0;
    case Arithmetic::less_equal:
        return a <= b ? 1 : 0;
    case Arithmetic::equal:
        return a == b ? 1 : 0;
    case Arithmetic::unequal:
        return a != b ? 1 : 0;
    case Arithmetic::select:
        return a != 0 ? b : c;
    }
    return 0;
}

} // namespace rondo
