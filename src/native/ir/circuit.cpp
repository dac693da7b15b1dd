#include "native/ir/circuit.hpp"

#include <numeric>

namespace rondo::native {

AdjacencyList Circuit::users() const {
    AdjacencyList result(units.size());
    for (UnitId id = 0; id < size(); ++id) {
        for (const UnitId operand : units[id].operands) {
            result[operand].push_back(id);
        }
    }
    return result;
}

std::vector<UnitId> Circuit::lines_and_outputs() const {
    std::vector<UnitId> roots;
    for (UnitId id = 0; id < size(); ++id) {
        if (units[id].kind == Kind::line) {
            roots.push_back(id);
        }
    }
    roots.insert(roots.end(), outputs.begin(), outputs.end());
    return roots;
}

std::vector<Component> Circuit::components_without_lines() const {
    std::vector<UnitId> all(size());
    std::iota(all.begin(), all.end(), UnitId{0});
    return components_of(
        edges([](const Unit& unit, std::size_t n) { return unit.kind != Kind::tap || n == 0; }),
        all);
}

std::vector<UnitId> marked_units(const ByUnit<bool>& is_marked) {
    std::vector<UnitId> units;
    for (UnitId id = 0; id < is_marked.size(); ++id) {
        if (is_marked[id]) {
            units.push_back(id);
        }
    }
    return units;
}

bool is_onset_select(const Circuit& circuit, const Unit& unit) {
    if (!unit.is(Arithmetic::select)) {
        return false;
    }
    const Unit& test = circuit[unit.operands[0]];
    return test.is(Arithmetic::less) && circuit[test.operands[0]].kind == Kind::time &&
           circuit[test.operands[1]].rate < Rate::audio && !circuit[test.operands[1]].is_ramped;
}

} // namespace rondo::native
