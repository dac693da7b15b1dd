// Scattered look-ahead: s = A s[-1] + u is also s = A^2 s[-2] + (u + A u[-1]), and so on by
// doubling, until the loop spans a whole vector and can run along time. Every sample goes through
// the same steps wherever it lies in a vector, so the block size still changes no bit.
#include "native/passes/linear_loop.hpp"
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"
#include "native/passes/stage_forms.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

constexpr std::size_t most_states = Row().size();
constexpr double shortest_outer_loop = 64;      // samples; it limits the sub-blocks
constexpr std::ptrdiff_t fewest_in_cascade = 8; // states, from which a cascade is the faster way
// Without this much loss, the poles that the direct form adds could let rounding errors grow.
constexpr Range damped{-0.999, 0.999};

using Matrix = std::array<Row, most_states>;

class LookAhead : LinearLoop {
public:
    LookAhead(Circuit& circuit, std::vector<UnitId> members, std::size_t width, TrialValues& trial)
        : LinearLoop(circuit, std::move(members), Rate::note), circuit_(circuit), width_(width),
          trial_(trial) {}

    /// Two states are worth their work only with wide vectors.
    void open() {
        if (states_.empty() || (states_.size() > 1 && (width_ < 8 || is_lossless(trial_)))) {
            return;
        }
        const std::vector<UnitId> next = next_states();
        for (std::size_t n = 0; n < states_.size(); ++n) {
            replace_next(states_[n], next[n]);
        }
    }

private:
    Term lagged(Term a, std::size_t samples) {
        return a ? Term(make(Kind::lag, {constant(0), *a}, static_cast<double>(samples))) : a;
    }

    std::vector<UnitId> next_states() {
        Matrix power{};
        Row firsts{};
        Row sums{};
        for (std::size_t n = 0; n < states_.size(); ++n) {
            const UnitId first = circuit_[states_[n]].operands[0];
            const Form form = next_form(states_[n]);
            power.at(n) = form.gains;
            sums.at(n) = form.rest;
            firsts.at(n) = circuit_[first].range == Range{0, 0} ? Term() : first;
        }
        for (std::size_t n = 0; n < most_states; ++n) {
            const Term impulse = dot(power.at(n), firsts);
            sums.at(n) =
                plus(sums.at(n),
                     impulse ? Term(make(Kind::previous, {*impulse, constant(0)})) : impulse);
        }
        for (std::size_t n = 0; states_.size() == 2 && n < 2; ++n) {
            const Term second = power.at(n).at(1 - n);
            if (circuit_[states_[1 - n]].operands[1] == states_[n] && second &&
                hull(circuit_[*second].range, damped) == damped) {
                const UnitId next =
                    direct_form(power.at(n).at(n), second,
                                plus(sums.at(n), times(second, lagged(sums.at(1 - n), 1))));
                return {next, next};
            }
        }
        return by_matrix(power, sums);
    }

    /// Half the work of `by_matrix`: 1 - a z - b z^2, times the same at -z, has only even powers.
    UnitId direct_form(Term a, Term b, Term sum) {
        for (std::size_t distance = 1; distance < width_; distance *= 2) {
            sum =
                plus(sum, dot({a, negated(b)}, {lagged(sum, distance), lagged(sum, 2 * distance)}));
            a = plus(times(a, a), plus(b, b));
            b = negated(times(b, b));
        }
        const UnitId next = make(Kind::alias, {});
        const Term late = lagged(next, width_);
        const Term whole = plus(plus(sum, times(b, lagged(late, width_))), times(a, late));
        circuit_.units[next].operands = {*whole};
        return next;
    }

    std::vector<UnitId> by_matrix(Matrix power, Row sums) {
        for (std::size_t distance = 1; distance < width_; distance *= 2) {
            const Row late{lagged(sums[0], distance), lagged(sums[1], distance)};
            const Row left{power[0][0], power[1][0]};
            const Row right{power[0][1], power[1][1]};
            for (std::size_t n = 0; n < most_states; ++n) {
                sums.at(n) = plus(sums.at(n), dot(power.at(n), late));
                power.at(n) = {dot(power.at(n), left), dot(power.at(n), right)};
            }
        }
        std::vector<UnitId> next;
        Row late{};
        for (std::size_t n = 0; n < states_.size(); ++n) {
            next.push_back(make(Kind::alias, {}));
            late.at(n) = lagged(next[n], width_);
        }
        for (std::size_t n = 0; n < states_.size(); ++n) {
            const UnitId sum = plus(sums.at(n), dot(power.at(n), late)).value_or(constant(0));
            circuit_.units[next[n]].operands = {sum};
        }
        return next;
    }

    Circuit& circuit_;
    std::size_t width_;
    TrialValues& trial_;
    const std::vector<UnitId>& states_ = states();
};

/// Marks the units of loops whose lines may be short, or may move.
std::vector<bool> in_tight_loops(const Circuit& circuit) {
    std::vector<bool> is_tight(circuit.size());
    for (const Component& loop : circuit.components_past_cuts()) {
        const bool has_tight_tap = std::ranges::any_of(loop.members, [&](UnitId id) {
            const Unit& unit = circuit[id];
            return unit.kind == Kind::tap &&
                   (unit.lengths.highest < shortest_outer_loop || unit.lengths.lowest < 1 ||
                    circuit[unit.operands[0]].rate == Rate::audio);
        });
        for (const UnitId id : loop.members) {
            is_tight[id] = has_tight_tap;
        }
    }
    return is_tight;
}

} // namespace

/// Not live, since it changes what the state means, and an edit must find the state of the text.
Circuit look_ahead(Circuit circuit, const NativeOptions& options, std::size_t width) {
    if (!options.is_offline || !options.is_monophonic() || width <= 2) {
        return circuit;
    }
    std::vector<bool> is_left_alone = in_tight_loops(circuit);
    for (const Cascade& cascade : find_cascades(circuit, width)) {
        const std::vector<UnitId> units = units_of(cascade);
        const auto states =
            std::ranges::count(units, Kind::previous, [&](UnitId id) { return circuit[id].kind; });
        for (const UnitId id : units) {
            is_left_alone[id] = is_left_alone[id] || states >= fewest_in_cascade;
        }
    }
    TrialValues trial(circuit);
    for (const Component& loop : circuit.components_without_lines()) {
        if (loop.is_loop && !is_left_alone[loop.members.front()]) {
            LookAhead(circuit, loop.members, width, trial).open();
        }
    }
    return Rewrite::tidy(circuit);
}

} // namespace rondo::native
