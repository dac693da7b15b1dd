#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

namespace rondo::native {
namespace {

/// Sums of small integers are exact for years of samples, so step*time gives the same values.
bool is_small_whole(const Unit& unit) {
    constexpr double largest = 1024;
    return unit.kind == Kind::constant && std::floor(unit.value) == unit.value &&
           std::fabs(unit.value) <= largest;
}

std::optional<double> step_of(const Circuit& circuit, UnitId id) {
    if (circuit[id].kind != Kind::previous || !is_small_whole(circuit[circuit[id].operands[0]])) {
        return std::nullopt;
    }
    const Unit& next = circuit[circuit[id].operands[1]];
    if (!next.is(Arithmetic::add) && !next.is(Arithmetic::subtract)) {
        return std::nullopt;
    }
    const Unit& a = circuit[next.operands[0]];
    const Unit& b = circuit[next.operands[1]];
    if (next.operands[0] == id && is_small_whole(b)) {
        return next.is(Arithmetic::add) ? b.value : -b.value;
    }
    if (next.operands[1] == id && is_small_whole(a) && next.is(Arithmetic::add)) {
        return a.value;
    }
    return std::nullopt;
}

} // namespace

Circuit replace_counters(const Circuit& circuit) {
    return Rewrite::apply(circuit, [&](Rewrite& rewrite, UnitId id, Unit unit) {
        const std::optional<double> step = step_of(circuit, id);
        if (!step) {
            return rewrite.add(std::move(unit));
        }
        const UnitId counted = rewrite.arithmetic(
            Arithmetic::multiply, {rewrite.constant(*step), rewrite.make(Kind::time, {})});
        return rewrite.arithmetic(Arithmetic::add, {unit.operands[0], counted});
    });
}

} // namespace rondo::native
