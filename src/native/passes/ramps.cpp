// While a control moves, the machine code reads what is made from it as straight ramps, so that a
// coefficient is worked out once a step and not once a sample. What may not be interpolated is
// computed at audio rate instead, from ramps further back.
#include "native/passes/linear_loop.hpp"
#include "native/passes/passes.hpp"

namespace rondo::native {
namespace {

bool can_glide(const Unit& unit, const std::vector<Knob>& knobs) {
    return unit.rate == Rate::control &&
           (unit.kind == Kind::freq ||
            (unit.kind == Kind::knob && !knobs[static_cast<std::size_t>(unit.value)].steps()) ||
            (unit.kind == Kind::controller && unit.value < bpm_controller));
}

/// Half of a step is a value that it never takes, such as a tap between two samples.
bool is_discontinuous(const Unit& unit) {
    using enum Arithmetic;
    return unit.is(floor) || unit.is(frac) || unit.is(less) || unit.is(less_equal) ||
           unit.is(equal) || unit.is(unequal) || unit.is(select) || unit.kind == Kind::lookup ||
           unit.kind == Kind::hash;
}

/// What the gains of lossless rotations are made from. Interpolated, cos² + sin² would fall short
/// of 1, and such an oscillator would lose level with every move, for good.
ByUnit<bool> in_gains_of_rotations(const Circuit& circuit) {
    Circuit scratch = circuit;
    TrialValues trial(scratch);
    std::vector<UnitId> members;
    for (const Component& component : circuit.components_without_lines()) {
        constexpr std::size_t largest_rotation = 16;
        if (component.is_loop && component.members.size() <= largest_rotation &&
            LinearLoop(scratch, component.members, Rate::control).is_rotation(trial)) {
            members.insert(members.end(), component.members.begin(), component.members.end());
        }
    }
    return reached_from(circuit.edges([&](const Unit& unit, std::size_t n) {
        return circuit[unit.operands[n]].rate == Rate::control;
    }),
                        std::move(members));
}

} // namespace

ByUnit<bool> find_gliding_units(const Circuit& circuit, const std::vector<Knob>& knobs) {
    std::vector<UnitId> sources;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (can_glide(circuit[id], knobs)) {
            sources.push_back(id);
        }
    }
    return reached_from(circuit.users(), std::move(sources));
}

std::vector<UnitId> find_stepping_units(const Circuit& circuit, const ByUnit<bool>& is_gliding,
                                        const NativeOptions& options) {
    const ByUnit<bool> is_in_rotation =
        options.is_offline ? ByUnit<bool>() : in_gains_of_rotations(circuit);
    std::vector<UnitId> units;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        const Unit& unit = circuit[id];
        if (!is_gliding[id] || unit.rate != Rate::control || unit.operands.empty() ||
            unit.kind == Kind::previous) {
            continue;
        }
        // A choice is smooth while its condition holds, and a comparison shows when that changes.
        const bool is_smooth_choice =
            unit.is(Arithmetic::select) &&
            (!is_gliding[unit.operands[0]] || is_discontinuous(circuit[unit.operands[0]]));
        if (options.is_offline || is_in_rotation[id] ||
            (is_discontinuous(unit) && !is_smooth_choice)) {
            units.push_back(id);
        }
    }
    return units;
}

} // namespace rondo::native
