#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

#include <optional>

namespace rondo::native {
namespace {

/// The operands whose last bit can change a result by a lot, such as the x of `floor x`.
std::vector<UnitId> operands_of_discontinuities(const Circuit& circuit) {
    using enum Arithmetic;
    std::vector<UnitId> operands;
    for (const Unit& unit : circuit.units) {
        if (unit.is_continuous || (unit.is(select) && circuit[unit.operands[0]].is_continuous)) {
            continue;
        }
        if (unit.is(floor) || unit.is(frac) || unit.is(select) || unit.kind == Kind::tap ||
            unit.kind == Kind::hash || unit.kind == Kind::lookup) {
            operands.push_back(unit.operands[0]);
        } else if (unit.is(less) || unit.is(less_equal) || unit.is(equal) || unit.is(unequal)) {
            operands.insert(operands.end(), unit.operands.begin(), unit.operands.end());
        }
    }
    return operands;
}

UnitId whole_power(Rewrite& rewrite, UnitId base, int exponent) {
    if (exponent < 0) {
        return rewrite.arithmetic(Arithmetic::divide,
                                  {rewrite.constant(1), whole_power(rewrite, base, -exponent)});
    }
    if (exponent == 0) {
        return rewrite.constant(1);
    }
    const UnitId half = whole_power(rewrite, base, exponent / 2);
    const UnitId square = rewrite.arithmetic(Arithmetic::multiply, {half, half});
    return exponent % 2 == 0 ? square : rewrite.arithmetic(Arithmetic::multiply, {square, base});
}

/// What is left as a power is a call to the C library for each sample.
UnitId reduce_power(Rewrite& rewrite, Unit unit) {
    using enum Arithmetic;
    constexpr double largest_unrolled = 64;
    const UnitId base = unit.operands[0];
    const UnitId exponent = unit.operands[1];
    const Range bases = rewrite[base].range;
    const Range exponents = rewrite[exponent].range;
    const double n = exponents.lowest;
    if (rewrite[exponent].kind == Kind::constant && std::floor(n) == n &&
        std::fabs(n) <= largest_unrolled && (!unit.is_exact || n == 2)) {
        return whole_power(rewrite, base, static_cast<int>(n));
    }
    const bool has_logarithm = bases.lowest > 0 || (bases.lowest == 0 && !exponents.contains(0));
    if (unit.is_exact || !has_logarithm) {
        return rewrite.add(std::move(unit));
    }
    return rewrite.arithmetic(
        exp, {rewrite.arithmetic(multiply, {exponent, rewrite.arithmetic(log, {base})})});
}

/// A signal times a factor that changes less often.
struct Scaled {
    UnitId signal = 0;
    UnitId factor = 0;
};

std::optional<Scaled> as_scaled(Rewrite& rewrite, const Unit& unit) {
    if (unit.is_exact || unit.rate < Rate::audio) {
        return std::nullopt;
    }
    const UnitId first = unit.operands.empty() ? 0 : unit.operands.front();
    if (unit.is(Arithmetic::negate)) {
        return Scaled{first, rewrite.constant(-1)};
    }
    const bool is_quotient = unit.is(Arithmetic::divide);
    if (!is_quotient && !unit.is(Arithmetic::multiply)) {
        return std::nullopt;
    }
    const UnitId second = unit.operands[1];
    if (rewrite[second].rate < Rate::audio) {
        return Scaled{first, is_quotient ? rewrite.arithmetic(Arithmetic::divide,
                                                              {rewrite.constant(1), second})
                                         : second};
    }
    return !is_quotient && rewrite[first].rate < Rate::audio ? std::optional(Scaled{second, first})
                                                             : std::nullopt;
}

UnitId join_factors(Rewrite& rewrite, Scaled outer, bool is_sign) {
    using enum Arithmetic;
    if (const std::optional<Scaled> inner = as_scaled(rewrite, rewrite[outer.signal])) {
        outer = {inner->signal, rewrite.arithmetic(multiply, {outer.factor, inner->factor})};
    } else if (is_sign) {
        return rewrite.arithmetic(negate, {outer.signal});
    }
    return rewrite.arithmetic(multiply, {outer.factor, outer.signal});
}

} // namespace

Circuit reduce_strength(Circuit circuit) {
    const std::vector<bool> is_exact =
        reached_from(circuit.edges([](const Unit&, std::size_t) { return true; }),
                     operands_of_discontinuities(circuit));
    for (UnitId id = 0; id < circuit.size(); ++id) {
        circuit.units[id].is_exact = is_exact[id];
    }
    return Rewrite::apply(circuit, [](Rewrite& rewrite, UnitId, Unit unit) {
        if (unit.rate >= Rate::control && unit.is(Arithmetic::power)) {
            return reduce_power(rewrite, std::move(unit));
        }
        if (const std::optional<Scaled> scaled = as_scaled(rewrite, unit)) {
            return join_factors(rewrite, *scaled, unit.is(Arithmetic::negate));
        }
        return rewrite.add(std::move(unit));
    });
}

} // namespace rondo::native
