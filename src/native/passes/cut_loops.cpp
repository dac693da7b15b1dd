// A tap of d samples can be read for d samples before its line must be written again. So within a
// sub-block of at most d samples, a loop through it carries no dependence and can be vectorised.
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// The shortest cut tap limits the sub-block, so only a loop's longest line is cut at first.
void choose_cuts(const Circuit& circuit, const Component& loop, bool cuts_all,
                 std::vector<bool>& chosen) {
    const auto has = [&](Kind kind) {
        return [&circuit, kind](UnitId id) { return circuit[id].kind == kind; };
    };
    std::vector<UnitId> members = loop.members;
    std::ranges::sort(members);
    std::vector<UnitId> taps;
    std::ranges::copy_if(members, std::back_inserter(taps), [&](UnitId id) {
        return has(Kind::tap)(id) && !circuit[id].is_cut &&
               std::ranges::binary_search(members, circuit[id].operands[1]);
    });
    if (taps.empty()) {
        // The loop runs through a tap's length, so it can only be cut at its unit delays.
        const bool has_tap = std::ranges::any_of(members, has(Kind::tap));
        for (const UnitId id : members) {
            chosen[id] = has_tap && has(Kind::previous)(id);
        }
        return;
    }
    const UnitId longest = std::ranges::max(taps, {}, [&](UnitId id) {
        return std::pair(circuit[id].lengths.lowest >= 1, circuit[id].lengths.highest);
    });
    for (const UnitId id : taps) {
        chosen[id] = cuts_all || circuit[id].operands[1] == circuit[longest].operands[1];
    }
}

UnitId if_below_one(Rewrite& rewrite, UnitId number, UnitId then, UnitId otherwise) {
    const UnitId is_below = rewrite.arithmetic(Arithmetic::less, {number, rewrite.constant(1)});
    return rewrite.arithmetic(Arithmetic::select, {is_below, then, otherwise});
}

/// A unit delay, or a tap whose length may be 0.
UnitId cut(Rewrite& rewrite, Unit unit) {
    const UnitId first = unit.operands[0];
    const UnitId second = unit.operands[1];
    unit.is_cut = true;
    if (unit.kind == Kind::previous) {
        unit.kind = Kind::tap;
        unit.operands = {rewrite.constant(1), rewrite.make(Kind::line, {second})};
        unit.lengths = {1, 1};
        unit.range = hull(unit.range, {0, 0});
        return if_below_one(rewrite, rewrite.make(Kind::time, {}), first, rewrite.add(unit));
    }
    unit.operands[0] = rewrite.arithmetic(Arithmetic::max, {first, rewrite.constant(1)});
    unit.lengths = {1, std::max(unit.lengths.highest, 1.0)};
    const UnitId present = rewrite[second].operands[0];
    return if_below_one(rewrite, first, present, rewrite.add(unit));
}

} // namespace

Circuit cut_loops(Circuit circuit) {
    constexpr int selective_rounds = 6;
    for (int round = 0;; ++round) {
        std::vector<bool> chosen(circuit.size());
        for (const Component& component : circuit.components_past_cuts()) {
            if (component.is_loop) {
                choose_cuts(circuit, component, round >= selective_rounds, chosen);
            }
        }
        if (std::find(chosen.begin(), chosen.end(), true) == chosen.end()) {
            return circuit;
        }
        bool needs_rewrite = false;
        for (UnitId id = 0; id < circuit.size(); ++id) {
            if (Unit& unit = circuit.units[id];
                chosen[id] && unit.kind == Kind::tap && unit.lengths.lowest >= 1) {
                unit.is_cut = true;
                chosen[id] = false;
            }
            needs_rewrite = needs_rewrite || chosen[id];
        }
        if (!needs_rewrite) {
            continue;
        }
        circuit = Rewrite::apply(circuit, [&](Rewrite& rewrite, UnitId id, Unit unit) {
            return chosen[id] ? cut(rewrite, std::move(unit)) : rewrite.add(std::move(unit));
        });
    }
}

} // namespace rondo::native
