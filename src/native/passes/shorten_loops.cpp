// A loop runs no faster than its critical path. In a state-variable filter that path has five
// steps; multiplied out, with its gains worked out beforehand, it has two. The state is the same.
#include "native/passes/linear_loop.hpp"
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// A loop that only follows a control is left as written, so that it reaches an exact fixed point.
bool has_audio_input(const Circuit& circuit, const std::vector<UnitId>& members) {
    return std::ranges::any_of(members, [&](UnitId id) {
        return std::ranges::any_of(circuit[id].operands, [&](UnitId operand) {
            return circuit[operand].rate == Rate::audio &&
                   std::ranges::find(members, operand) == members.end();
        });
    });
}

bool shorten(LinearLoop loop, TrialValues& trial) {
    const std::vector<UnitId>& states = loop.states();
    if (std::ranges::none_of(
            states,
            [&](UnitId state) { return loop.next_form(state).depth >= 3 * std::ssize(states); }) ||
        loop.is_lossless(trial)) {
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

/// This trades operations for latency: a loss where many loops of many voices already overlap.
Circuit shorten_loops(const Circuit& circuit, const NativeOptions& options) {
    constexpr std::size_t largest_loop = 32;
    constexpr std::size_t most_among_voices = 6;
    Circuit result = circuit;
    TrialValues trial(result);
    std::size_t shortened = 0;
    for (const Component& loop : circuit.components_without_lines()) {
        if (loop.is_loop && loop.members.size() <= largest_loop &&
            has_audio_input(circuit, loop.members) &&
            shorten(LinearLoop(result, loop.members, Rate::control), trial)) {
            ++shortened;
        }
    }
    const bool is_faster =
        shortened > 0 && (options.is_monophonic() || shortened <= most_among_voices);
    return is_faster ? reduce_strength(Rewrite::tidy(result)) : circuit;
}

} // namespace rondo::native
