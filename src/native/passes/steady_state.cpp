// A loop such as `smooth 0.1 freq` is in a steady state until the pitch moves, and so is all that
// is computed from it. A second plan treats those units as controls, which are computed once.
#include "native/ir/interpreter.hpp"
#include "native/passes/passes.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

constexpr std::ptrdiff_t fewest_worthwhile = 8;

} // namespace

std::vector<UnitId> find_steady_units(const Circuit& circuit, std::span<const double> knobs) {
    const VoiceInputs note{.freq = 311, .velocity = 0.7, .knobs = knobs};
    std::vector<double> values(circuit.size());
    for (UnitId id = 0; id < circuit.size(); ++id) {
        const Unit& unit = circuit[id];
        values[id] =
            unit.kind == Kind::previous ? values[unit.operands[0]] : value_of(unit, values, note);
    }
    std::vector<UnitId> moving;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        const Unit& unit = circuit[id];
        // The gate changes in every note, so nothing that depends on it is steady.
        if (unit.kind == Kind::gate ||
            (unit.rate == Rate::audio &&
             !(is_arithmetic_or_previous(unit) && keeps_its_state(circuit, id, values)))) {
            moving.push_back(id);
        }
    }
    const std::vector<bool> moves = reached_from(circuit.users(), std::move(moving));
    std::vector<UnitId> steady;
    bool sets_length = false;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].rate == Rate::audio && !moves[id]) {
            steady.push_back(id);
        }
        const std::vector<UnitId>& operands = circuit[id].operands;
        sets_length |= circuit[id].kind == Kind::tap && circuit[operands[0]].rate == Rate::audio &&
                       !moves[operands[0]];
    }
    return sets_length || std::ssize(steady) >= fewest_worthwhile ? steady : std::vector<UnitId>{};
}

} // namespace rondo::native
