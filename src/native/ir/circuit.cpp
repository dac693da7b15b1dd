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

/// Lines are the first roots, so that each is written soon after its own taps are read.
std::vector<Component> Circuit::components_past_cuts() const {
    std::vector<UnitId> roots;
    for (UnitId id = 0; id < size(); ++id) {
        if (units[id].kind == Kind::line) {
            roots.push_back(id);
        }
    }
    roots.insert(roots.end(), outputs.begin(), outputs.end());
    return components_of(
        edges([](const Unit& unit, std::size_t n) { return !unit.is_cut || n == 0; }), roots);
}

std::vector<Component> Circuit::components_without_lines() const {
    std::vector<UnitId> all(size());
    std::iota(all.begin(), all.end(), UnitId{0});
    return components_of(
        edges([](const Unit& unit, std::size_t n) { return unit.kind != Kind::tap || n == 0; }),
        all);
}

bool is_onset_select(const Circuit& circuit, const Unit& unit) {
    if (!unit.is(Arithmetic::select)) {
        return false;
    }
    const Unit& test = circuit[unit.operands[0]];
    return test.is(Arithmetic::less) && circuit[test.operands[0]].kind == Kind::time &&
           circuit[test.operands[1]].rate < Rate::audio;
}

} // namespace rondo::native
