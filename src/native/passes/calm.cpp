#include "native/passes/calm.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

constexpr std::ptrdiff_t fewest_worthwhile = 8;

bool holds_still(const Circuit& circuit, UnitId id, std::span<const double> values) {
    return circuit[id].kind != Kind::previous || values[id] == values[circuit[id].operands[1]];
}

} // namespace

std::vector<UnitId> find_calm_units(const Circuit& circuit, std::span<const double> knobs) {
    const Outside note{.freq = 311, .velocity = 0.7, .knobs = knobs};
    std::vector<double> values(circuit.size());
    for (UnitId id = 0; id < circuit.size(); ++id) {
        const Unit& unit = circuit[id];
        values[id] =
            unit.kind == Kind::previous ? values[unit.operands[0]] : value_of(unit, values, note);
    }
    std::vector<UnitId> moving;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        const Unit& unit = circuit[id];
        // What follows the gate moves in every note.
        if (unit.kind == Kind::gate ||
            (unit.rate == Rate::audio && !(is_plain(unit) && holds_still(circuit, id, values)))) {
            moving.push_back(id);
        }
    }
    const std::vector<bool> moves = reached_from(circuit.users(), std::move(moving));
    std::vector<UnitId> calm;
    bool sets_length = false;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].rate == Rate::audio && !moves[id]) {
            calm.push_back(id);
        }
        const std::vector<UnitId>& operands = circuit[id].operands;
        sets_length |= circuit[id].kind == Kind::tap && circuit[operands[0]].rate == Rate::audio &&
                       !moves[operands[0]];
    }
    return sets_length || std::ssize(calm) >= fewest_worthwhile ? calm : std::vector<UnitId>{};
}

bool is_at_rest(const Circuit& circuit, std::span<const UnitId> units, std::span<double> values) {
    const Outside nothing;
    for (const UnitId id : units) {
        if (circuit[id].kind != Kind::previous) {
            values[id] = value_of(circuit[id], values, nothing);
        }
    }
    return std::ranges::all_of(units, [&](UnitId id) { return holds_still(circuit, id, values); });
}

} // namespace rondo::native
