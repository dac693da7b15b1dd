// An interpolating delay reads its line at n, n + 1 and so on. Those taps share one length here,
// so that it is rounded, bounded and made an address once.
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

namespace rondo::native {
namespace {

using enum Arithmetic;

constexpr double largest_offset = 1U << 30U;

bool is_offset(const Unit& unit) {
    return unit.kind == Kind::constant && std::floor(unit.value) == unit.value &&
           std::fabs(unit.value) <= largest_offset;
}

bool is_whole(const Rewrite& rewrite, UnitId id, int depth = 6) {
    const Unit& unit = rewrite[id];
    if (depth > 0 && (unit.is(add) || unit.is(subtract) || unit.is(min) || unit.is(max))) {
        return is_whole(rewrite, unit.operands[0], depth - 1) &&
               is_whole(rewrite, unit.operands[1], depth - 1);
    }
    return unit.is(floor) || is_offset(unit);
}

struct Shifted {
    UnitId base = 0;
    double offset = 0;
};

/// With a base that is whole and not huge, the sum is exact.
Shifted split(const Rewrite& rewrite, UnitId id) {
    const Unit& unit = rewrite[id];
    if (unit.rate >= Rate::control && unit.is(add) && is_offset(rewrite[unit.operands[1]]) &&
        is_whole(rewrite, unit.operands[0]) && unit.range.lowest > -0x1p50 &&
        unit.range.highest < 0x1p50) {
        return {unit.operands[0], rewrite[unit.operands[1]].value};
    }
    return {id, 0};
}

UnitId share(Rewrite& rewrite, UnitId /*old*/, Unit unit) {
    if (unit.kind != Kind::tap && !unit.is(floor) && !unit.is(min) && !unit.is(max)) {
        return rewrite.add(std::move(unit));
    }
    if (unit.is(floor) && is_whole(rewrite, unit.operands[0])) {
        return unit.operands[0];
    }
    const auto [base, offset] = split(rewrite, unit.operands[0]);
    if (unit.kind == Kind::tap) {
        unit.operands[0] = base;
        unit.value = offset;
    } else if (offset != 0 && is_offset(rewrite[unit.operands.back()])) {
        const UnitId bound = rewrite.constant(rewrite[unit.operands.back()].value - offset);
        return rewrite.arithmetic(
            add, {rewrite.arithmetic(unit.arithmetic, {base, bound}), rewrite.constant(offset)});
    }
    return rewrite.add(std::move(unit));
}

} // namespace

Circuit share_lengths(const Circuit& circuit) {
    return Rewrite::apply(circuit, share);
}

} // namespace rondo::native
