#include "native/codegen/stage_code.hpp"
#include "native/codegen/vector_math.hpp"

namespace rondo::native {

Val Coefficient::at(Val ramp_left) const {
    return slope.ref == nullptr ? target
           : is_exact           ? target - slope * ramp_left
                                : emit_fused(-ramp_left, slope, target);
}

StageScope::StageScope(const Plan& parent, std::size_t number, LLVMModuleRef module,
                       const std::string& name)
    : plan(parent), stage_number(number), code(module, name, 4, 3) {}

Val StageScope::slot(Slot index) const {
    return is_along_time ? broadcast(load(slot_address(index), 1), width)
                         : load(slot_address(index), width);
}

Val StageScope::scalar_value(UnitId id) {
    const Unit& unit = plan.circuit[id];
    return unit.kind == Kind::constant ? code.real(unit.value)
                                       : load(slot_address(plan.slot_of[id]), 1);
}

Coefficient StageScope::pack(const std::vector<Gain>& gains) {
    std::vector<Val> targets;
    std::vector<Val> slopes;
    bool is_ramped = false;
    bool is_exact = false;
    for (const auto& [control, factor] : gains) {
        targets.push_back(code.real(factor));
        slopes.push_back(code.real(0));
        if (!control) {
            continue;
        }
        if (const Unit& unit = plan.circuit[*control]; unit.is_ramped) {
            is_ramped = true;
            is_exact = is_exact || unit.operands.empty();
            slopes.back() = targets.back() * load(slot_address(plan.slot_of[*control] + 1), 1);
        }
        targets.back() = targets.back() * scalar_value(*control);
    }
    return {join_lanes(targets), is_ramped ? join_lanes(slopes) : Val{}, is_exact};
}

Val StageScope::ramp_frames() const {
    return load(slot_address(FixedSlot::ramp_end), 1) - to_real(clock);
}

Val StageScope::clock_now() {
    const Val first = broadcast(to_real(clock + frame), width);
    return is_along_time ? first + code.ramp(width) : first;
}

} // namespace rondo::native
