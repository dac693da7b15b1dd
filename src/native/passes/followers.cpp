// An envelope follower has one gain for rising and one for falling, as in
//     y = x + (if x > y[-1] then attack else release)*(y[-1] - x)
// With both cases multiplied out beforehand, its loop is one multiply-add and a choice.
#include "native/passes/linear_loop.hpp"
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

constexpr std::size_t largest_follower = 16; // units

/// Whether `id` is 1 at both trial settings of the controls, when the signal `input` is 1.
bool has_unit_gain(const Circuit& circuit, UnitId id, UnitId input) {
    TrialValues trial(circuit, input);
    return std::ranges::all_of(trial.of(id),
                               [](double gain) { return std::fabs(gain - 1) < 1e-12; });
}

/// The loop's one comparison, if it is between its state and a signal from outside.
std::optional<UnitId> comparison_in(const Circuit& circuit, const std::vector<UnitId>& loop) {
    std::vector<UnitId> found;
    std::ranges::copy_if(loop, std::back_inserter(found), [&](UnitId id) {
        return circuit[id].is(Arithmetic::less) || circuit[id].is(Arithmetic::less_equal);
    });
    if (found.size() != 1) {
        return std::nullopt;
    }
    const std::vector<UnitId>& sides = circuit[found.front()].operands;
    const auto is_inside = [&](UnitId id) { return std::ranges::find(loop, id) != loop.end(); };
    const UnitId state = is_inside(sides[0]) ? sides[0] : sides[1];
    return circuit[state].kind == Kind::previous && is_inside(sides[0]) != is_inside(sides[1])
               ? std::optional(found.front())
               : std::nullopt;
}

/// Both cases must give the input back when the state equals it. Then nothing jumps at the
/// comparison, and what leads to it may be rounded otherwise than as written.
bool split_cases(Circuit& circuit, const std::vector<UnitId>& members, UnitId comparison) {
    std::vector<UnitId> cases;
    std::optional<LinearLoop> loop;
    const auto is_inside = [&](UnitId id) {
        return std::ranges::find(members, id) != members.end();
    };
    const UnitId input =
        circuit[comparison].operands[is_inside(circuit[comparison].operands[0]) ? 1 : 0];
    for (const bool holds : {true, false}) {
        loop.emplace(circuit, members, Rate::control, LinearLoop::Case{comparison, holds});
        if (loop->states().size() != 1) {
            return false;
        }
        const UnitId state = loop->states().front();
        const LinearLoop::Form form = loop->next_form(state);
        const Term unity = loop->plus(form.gains[0], form.rest);
        if (!unity || !has_unit_gain(circuit, *unity, input)) {
            return false;
        }
        cases.push_back(*loop->plus(form.rest, loop->times(form.gains[0], state)));
    }
    const UnitId choice = loop->make(Kind::arithmetic, {comparison, cases[0], cases[1]});
    circuit.units[choice].arithmetic = Arithmetic::select;
    circuit.units[comparison].is_continuous = true;
    loop->replace_next(loop->states().front(), choice);
    return true;
}

} // namespace

Circuit split_followers(const Circuit& circuit, const NativeOptions& options) {
    if (!options.is_monophonic()) { // among voices, the extra operations cost more than they save
        return circuit;
    }
    Circuit result = circuit;
    const AdjacencyList users = circuit.users();
    bool has_split = false;
    for (const Component& loop : circuit.components_without_lines()) {
        const std::optional<UnitId> comparison = loop.members.size() <= largest_follower
                                                     ? comparison_in(circuit, loop.members)
                                                     : std::nullopt;
        const auto is_choice_inside = [&](UnitId user) {
            return circuit[user].is(Arithmetic::select) &&
                   std::ranges::count(loop.members, user) > 0;
        };
        if (comparison && std::ranges::all_of(users[*comparison], is_choice_inside)) {
            has_split = split_cases(result, loop.members, *comparison) || has_split;
        }
    }
    return has_split ? Rewrite::tidy(result) : circuit;
}

} // namespace rondo::native
