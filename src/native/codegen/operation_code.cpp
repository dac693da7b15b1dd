#include "native/codegen/stage_code.hpp"
#include "native/codegen/vector_math.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

bool is_phase(const Circuit& circuit, const Unit& frac) {
    const Unit& sum = circuit[frac.operands[0]];
    return sum.is(Arithmetic::add) && (circuit[sum.operands[0]].kind == Kind::previous ||
                                       circuit[sum.operands[1]].kind == Kind::previous);
}

bool has_both_sine_and_cosine(const StageScope& scope, const Unit& unit) {
    using enum Arithmetic;
    return (unit.is(sin) || unit.is(cos)) && std::ranges::any_of(scope.stage.units, [&](UnitId id) {
               const Unit& other = scope.plan.circuit[id];
               return other.is(unit.is(sin) ? cos : sin) && other.operands == unit.operands;
           });
}

} // namespace

Val emit_operation(const StageScope& scope, const Unit& unit,
                   const std::function<Val(UnitId)>& value_of) {
    const Circuit& circuit = scope.plan.circuit;
    std::vector<Val> in(unit.operands.size());
    std::ranges::transform(unit.operands, in.begin(), value_of);
    if (in[0].width() == 1 && unit.is(Arithmetic::frac) && is_phase(circuit, unit)) {
        // A phase seldom wraps, and a branch takes `floor` off its loop's critical path. Taken as
        // unsigned integers, the numbers from 0 to 1 are the ones below 1.
        const Val wraps = is_at_most(in[0].integer(0x3ff), in[0].bits() >> 52);
        return in[0].code->if_unlikely(
            wraps, in, [&] { return std::vector{emit_arithmetic(unit.arithmetic, in)}; })[0];
    }
    if (has_both_sine_and_cosine(scope, unit)) { // LLVM finds that the two copies are the same
        return emit_sine_and_cosine(in[0], circuit[unit.operands[0]].range)
            .at(unit.is(Arithmetic::sin) ? 0 : 1);
    }
    return unit.kind == Kind::hash ? emit_noise(in[0])
           : unit.kind == Kind::fused
               ? emit_fused(in[0], in[1], in[2])
               : emit_arithmetic(unit.arithmetic, in, circuit[unit.operands[0]].range,
                                 scope.is_along_time ? Goal::throughput : Goal::latency);
}

} // namespace rondo::native
