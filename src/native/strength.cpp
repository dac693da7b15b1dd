#include "native/passes.hpp"
#include "native/rewrite.hpp"

namespace rondo::native {
namespace {

/// Where the last bit of an operand can change the result by a lot.
std::vector<UnitId> operands_of_jumps(const Circuit& circuit) {
    using enum Arithmetic;
    std::vector<UnitId> operands;
    for (const Unit& unit : circuit.units) {
        if (unit.is(floor) || unit.is(frac) || unit.is(select) || unit.kind == Kind::tap ||
            unit.kind == Kind::hash) {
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

} // namespace

Circuit reduce_strength(Circuit circuit) {
    const std::vector<bool> is_exact = reached_from(
        circuit.needs([](const Unit&, std::size_t) { return true; }), operands_of_jumps(circuit));
    for (UnitId id = 0; id < circuit.size(); ++id) {
        circuit.units[id].is_exact = is_exact[id];
    }
    return Rewrite::apply(circuit, [](Rewrite& rewrite, UnitId, Unit unit) {
        if (unit.rate == Rate::audio && unit.is(Arithmetic::power)) {
            return reduce_power(rewrite, std::move(unit));
        }
        if (unit.rate == Rate::audio && unit.is(Arithmetic::divide) && !unit.is_exact &&
            rewrite[unit.operands[1]].rate < Rate::audio) {
            const UnitId reciprocal =
                rewrite.arithmetic(Arithmetic::divide, {rewrite.constant(1), unit.operands[1]});
            return rewrite.arithmetic(Arithmetic::multiply, {unit.operands[0], reciprocal});
        }
        return rewrite.add(std::move(unit));
    });
}

} // namespace rondo::native
