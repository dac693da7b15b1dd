// A loop runs no faster than the path round it. In a state-variable filter that path has five
// steps; multiplied out, with its gains worked out beforehand, it has two. The state is the same.
#include "native/passes/linear_loop.hpp"
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// A loop that only follows a control is left as written, so that it can come exactly to rest.
bool is_fed_sound(const Circuit& circuit, const std::vector<UnitId>& members) {
    return std::ranges::any_of(members, [&](UnitId id) {
        return std::ranges::any_of(circuit[id].operands, [&](UnitId operand) {
            return circuit[operand].rate == Rate::audio &&
                   std::ranges::find(members, operand) == members.end();
        });
    });
}

bool shorten(LinearLoop loop, TypicalValues& typical) {
    const std::vector<UnitId>& states = loop.states();
    if (std::ranges::none_of(
            states,
            [&](UnitId state) { return loop.next_form(state).depth >= 3 * std::ssize(states); }) ||
        loop.is_lossless(typical)) {
        return false;
    }
    Row now{};
    std::ranges::copy(states, now.begin());
    for (const UnitId state : states) {
        const LinearLoop::Form form = loop.next_form(state);
        loop.replace_next(state, *loop.plus(form.rest, loop.dot(form.gains, now)));
    }
    return true;
}

} // namespace

/// It takes more operations. Among voices, many loops overlap in one stage, and then that is worse.
Circuit shorten_loops(const Circuit& circuit, bool is_solo) {
    constexpr std::size_t largest_loop = 32;
    constexpr std::size_t most_among_voices = 6;
    Circuit result = circuit;
    TypicalValues typical(result);
    std::size_t shortened = 0;
    for (const Component& loop : circuit.components_without_lines()) {
        if (loop.is_loop && loop.members.size() <= largest_loop &&
            is_fed_sound(circuit, loop.members) &&
            shorten(LinearLoop(result, loop.members, Rate::control), typical)) {
            ++shortened;
        }
    }
    const bool is_faster = shortened > 0 && (is_solo || shortened <= most_among_voices);
    return is_faster ? reduce_strength(Rewrite::tidy(result)) : circuit;
}

} // namespace rondo::native
