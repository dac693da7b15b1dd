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

bool has_long_path(LinearLoop& loop, TrialValues& trial) {
    const std::vector<UnitId>& states = loop.states();
    return std::ranges::any_of(states,
                               [&](UnitId state) {
                                   return loop.next_form(state).depth >= 3 * std::ssize(states);
                               }) &&
           !loop.is_lossless(trial);
}

void multiply_out(LinearLoop& loop) {
    Row now{};
    std::ranges::copy(loop.states(), now.begin());
    for (const UnitId state : loop.states()) {
        const LinearLoop::Form form = loop.next_form(state);
        loop.replace_next(state, *loop.plus(form.rest, loop.dot(form.gains, now)));
    }
}

} // namespace

/// This trades operations for latency: a loss where many loops of many voices already overlap.
/// A scan needs the form a*y[-1] + x, whatever the loop's path, and its gain may be a signal.
Circuit shorten_loops(const Circuit& circuit, const NativeOptions& options, std::size_t width) {
    constexpr std::size_t largest_loop = 32;
    constexpr std::size_t most_among_voices = 6;
    Circuit result = circuit;
    TrialValues trial(result);
    std::vector<LinearLoop> long_loops;
    std::vector<LinearLoop> chosen;
    for (const Component& component : circuit.components_without_lines()) {
        const std::vector<UnitId>& members = component.members;
        if (!component.is_loop || members.size() > largest_loop ||
            !has_audio_input(circuit, members)) {
            continue;
        }
        if (LinearLoop loop(result, members, Rate::audio);
            options.may_scan(width) && loop.states().size() == 1) {
            chosen.push_back(std::move(loop));
        } else if (LinearLoop fixed(result, members, Rate::control); has_long_path(fixed, trial)) {
            long_loops.push_back(std::move(fixed));
        }
    }
    if (options.is_monophonic() || long_loops.size() <= most_among_voices) {
        std::ranges::move(long_loops, std::back_inserter(chosen));
    }
    std::ranges::for_each(chosen, multiply_out);
    return chosen.empty() ? circuit : reduce_strength(Rewrite::tidy(result));
}

} // namespace rondo::native
