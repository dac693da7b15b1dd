#include "series/translation/constants.hpp"

#include <algorithm>
#include <limits>

namespace rondo::series {

Coefficient compute(Arithmetic operation, std::span<const Coefficient> operands) {
    const Coefficient& a = operands.front();
    const Coefficient& b = operands[std::min<std::size_t>(1, operands.size() - 1)];
    const auto truth = [](bool holds) { return Coefficient(holds ? 1 : 0); };
    switch (operation) {
    case Arithmetic::negate:
        return -a;
    case Arithmetic::abs:
        return abs(a);
    case Arithmetic::floor:
        return floor(a);
    case Arithmetic::frac:
        return a - floor(a);
    case Arithmetic::sqrt:
        return pow(a, Coefficient(1) / 2);
    case Arithmetic::sin:
        return sin(a);
    case Arithmetic::cos:
        return cos(a);
    case Arithmetic::tan:
        return tan(a);
    case Arithmetic::atan:
        return atan(a);
    case Arithmetic::tanh:
        return tanh(a);
    case Arithmetic::exp:
        return exp(a);
    case Arithmetic::log:
        return log(a);
    case Arithmetic::add:
        return a + b;
    case Arithmetic::subtract:
        return a - b;
    case Arithmetic::multiply:
        return a * b;
    case Arithmetic::divide:
        return a / b;
    case Arithmetic::power:
        return pow(a, b);
    case Arithmetic::min:
        return (a - b).sign() < 0 ? a : b;
    case Arithmetic::max:
        return (a - b).sign() > 0 ? a : b;
    case Arithmetic::less:
        return truth((a - b).sign() < 0);
    case Arithmetic::less_equal:
        return truth((a - b).sign() <= 0);
    case Arithmetic::equal:
        return truth((a - b).is_zero());
    case Arithmetic::unequal:
        return truth(!(a - b).is_zero());
    case Arithmetic::select:
        break;
    }
    return a.is_zero() ? operands.back() : b;
}

Number Constants::number_of(const Coefficient& value) {
    using Limits = std::numeric_limits<double>;
    const double nearest = value.to_double();
    if (value.is_small() && std::fabs(nearest) < 0x1p53) {
        return {nearest};
    }
    const double rough =
        value.sign() * std::clamp(std::fabs(nearest), Limits::min(), Limits::max());
    std::uint32_t& index = latest_near_[rough];
    if (index == 0 || exact_[index - 1] != value) {
        exact_.push_back(value);
        index = static_cast<std::uint32_t>(exact_.size());
    }
    return {rough, index};
}

Coefficient Constants::value_of(const Number& number) const {
    return number.exact == 0 ? Coefficient::exactly(number.value) : exact_[number.exact - 1];
}

} // namespace rondo::series
