// A patch has up to four plans, which share their slots, so that a voice can change between them.
#include "native/passes/passes.hpp"

namespace rondo::native {
namespace {

/// `plan`, for a circuit in which some units have other rates.
Plan rescheduled(Plan plan, const std::vector<UnitId>& units, Rate rate,
                 const ByUnit<bool>& is_ramped) {
    for (const UnitId id : units) {
        plan.circuit.units[id].rate = rate;
    }
    for (UnitId id = 0; id < is_ramped.size(); ++id) {
        Unit& unit = plan.circuit.units[id];
        unit.is_ramped = is_ramped[id] && unit.rate == Rate::control && unit.kind != Kind::previous;
    }
    plan.schedule = schedule_stages(plan.circuit, plan.schedule);
    lay_out_stages(plan);
    return plan;
}

/// The controls that are made from `units`, and those units.
std::vector<UnitId> with_controls_after(const Circuit& circuit, std::vector<UnitId> units) {
    AdjacencyList users = circuit.users();
    for (std::vector<UnitId>& each : users) {
        std::erase_if(each, [&](UnitId user) { return circuit[user].rate != Rate::control; });
    }
    return marked_units(reached_from(users, std::move(units)));
}

} // namespace

Plans make_plans(Plan general, const Network& network, const NativeOptions& options) {
    Plans plans;
    const Circuit& circuit = general.circuit;
    ByUnit<bool> is_gliding = find_gliding_units(circuit, network.knobs);
    const bool may_ramp = std::find(is_gliding.begin(), is_gliding.end(), true) != is_gliding.end();
    if (may_ramp) {
        general.stepping_units = find_stepping_units(circuit, is_gliding, options);
        Plan& ramping = plans[Variant::ramping].emplace(
            rescheduled(general, with_controls_after(circuit, general.stepping_units), Rate::audio,
                        is_gliding));
        ramping.clears_silent_lanes = general.clears_silent_lanes && general.stepping_units.empty();
        general.control_units = ramping.control_units;
        general.slot_of = ramping.slot_of;
        general.slot_count = ramping.slot_count;
    }
    if (std::vector<UnitId> units = find_steady_units(circuit, network.initial_knobs());
        !units.empty()) {
        Plan& steady =
            plans[Variant::steady].emplace(rescheduled(general, units, Rate::control, {}));
        steady.steady_units = std::move(units);
        steady.stepping_units = find_stepping_units(steady.circuit, is_gliding, options);
        steady.control_units.erase(steady.control_units.begin(),
                                   steady.control_units.begin() +
                                       std::ssize(general.control_units));
        general.slot_count = steady.slot_count;
    }
    const std::optional<Plan>& steady = plans[Variant::steady];
    const bool has_bank = std::ranges::any_of(general.schedule.stages, [](const Stage& stage) {
        return std::holds_alternative<Bank>(stage.form);
    });
    if (may_ramp && !options.is_offline &&
        (steady || has_bank || !general.stepping_units.empty())) {
        // While it runs, no length that is a control changes.
        for (const Unit& unit : circuit.units) {
            if (unit.kind == Kind::tap) {
                is_gliding[unit.operands[0]] = false;
            }
        }
        plans[Variant::interpolating]
            .emplace(rescheduled(steady ? *steady : general, {}, Rate::control, is_gliding))
            .shortest_ramp = has_bank ? 64 * general.schedule.width : 0;
    }
    plans[Variant::general] = std::move(general);
    return plans;
}

} // namespace rondo::native
