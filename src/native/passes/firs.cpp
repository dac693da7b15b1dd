// A FIR filter may be spelled with `delayBy`, with a chain of unit delays, or in transposed form.
// `gather_firs` makes each a sum of taps on one line, and `find_firs` gives that its own kernel.
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"
#include "native/passes/stage_forms.hpp"

#include <map>
#include <set>

namespace rondo::native {
namespace {

/// On a line that starts silent and is not convolved.
bool is_constant_tap(const Circuit& circuit, const Unit& unit) {
    if (unit.kind != Kind::tap || unit.is_cut) {
        return false;
    }
    const Unit& line = circuit[unit.operands[1]];
    return circuit[unit.operands[0]].kind == Kind::constant && line.operands.size() == 1 &&
           line.table == nullptr;
}

bool is_addition(const Unit& unit) {
    return unit.rate == Rate::audio && !unit.is_exact &&
           (unit.is(Arithmetic::add) || unit.is(Arithmetic::subtract) ||
            unit.is(Arithmetic::negate));
}

/// Taps that lie far apart share no loads.
bool is_dense(const Circuit& circuit, const WeightedSum& sum) {
    constexpr double widest_spacing = 3;
    std::set<double> delays;
    for (const auto& [tap, gain] : sum.terms) {
        delays.insert(circuit[circuit[tap].operands[0]].value);
    }
    return delays.size() >= fewest_fir_taps &&
           *delays.rbegin() - *delays.begin() <=
               widest_spacing * static_cast<double>(delays.size());
}

/// `sign` times the `factors` times `signal`, which is `delay` samples late.
struct LateTerm {
    UnitId signal = 0;
    double delay = 0;
    double sign = 1;
    std::vector<UnitId> factors{};
    bool is_private = true; // only this sum reads it
};

class FirGatherer {
public:
    explicit FirGatherer(const Circuit& circuit)
        : circuit_(circuit), users_(circuit.users()), loop_of_(circuit.size()),
          is_inner_(circuit.size()) {
        const AdjacencyList all = circuit.edges([](const Unit&, std::size_t) { return true; });
        for (const Component& component : components_of(all, circuit.outputs)) {
            for (const UnitId id : component.members) {
                loop_of_[id] =
                    component.is_loop ? std::optional(component.members.front()) : std::nullopt;
            }
        }
        for (UnitId id = circuit.size(); id-- > 0;) {
            if (is_addition(circuit[id]) && !is_inner_[id]) {
                consider(id);
            }
        }
    }

    [[nodiscard]] bool has_any() const { return !firs_.empty(); }

    UnitId replace(Rewrite& rewrite, UnitId id, Unit unit) const {
        using enum Arithmetic;
        const auto found = firs_.find(id);
        if (found == firs_.end()) {
            return rewrite.add(std::move(unit));
        }
        std::map<std::pair<UnitId, double>, UnitId> gains;
        for (const LateTerm& term : found->second.terms) {
            UnitId gain = rewrite.constant(term.sign);
            for (const UnitId factor : term.factors) {
                gain = rewrite.arithmetic(multiply, {gain, rewrite.replacement_of(factor)});
            }
            const auto [known, is_new] = gains.try_emplace({term.signal, term.delay}, gain);
            known->second = is_new ? gain : rewrite.arithmetic(add, {known->second, gain});
        }
        UnitId sum = rewrite.constant(0);
        for (const auto& [late, gain] : gains) {
            const auto [signal, delay] = late;
            UnitId value = rewrite.replacement_of(signal);
            if (delay > 0 || found->second.signals.contains(signal)) {
                value = rewrite.add(
                    {.kind = Kind::tap,
                     .operands = {rewrite.constant(delay), rewrite.make(Kind::line, {value})},
                     .node = unit.node,
                     .range = hull({0, 0}, circuit_[signal].range),
                     .lengths = {delay, delay}});
            }
            sum = rewrite.arithmetic(add, {sum, rewrite.arithmetic(multiply, {gain, value})});
        }
        return sum;
    }

private:
    struct Expansion {
        std::vector<LateTerm> terms;
        std::set<UnitId> signals; // those that have enough taps
    };

    void consider(UnitId root) {
        Expansion sum;
        std::vector<UnitId> inner;
        std::map<UnitId, std::set<double>> delays;
        for (std::vector<LateTerm> left{{root}}; !left.empty();) {
            LateTerm term = std::move(left.back());
            left.pop_back();
            while (step_back(term, root)) {
            }
            const Unit& unit = circuit_[term.signal];
            if (term.is_private && is_addition(unit)) {
                inner.push_back(term.signal);
                for (const UnitId operand : unit.operands) {
                    move_to(left.emplace_back(term), operand, root);
                }
                left.back().sign *= unit.is(Arithmetic::add) ? 1 : -1;
            } else {
                delays[term.signal].insert(term.delay);
                sum.terms.push_back(std::move(term));
            }
        }
        for (const auto& [signal, lengths] : delays) {
            if (lengths.size() >= fewest_fir_taps) {
                sum.signals.insert(signal);
            }
        }
        for (const UnitId id : inner) {
            is_inner_[id] = true;
        }
        if (!sum.signals.empty()) {
            firs_.emplace(root, std::move(sum));
        }
    }

    void move_to(LateTerm& term, UnitId id, UnitId root) const {
        term.is_private = term.is_private && users_[id].size() == 1 && id != root;
        term.signal = id;
    }

    /// Through a gain or a delay. A gain that may move has to stay on its own side of a delay.
    bool step_back(LateTerm& term, UnitId root) const {
        const Unit& unit = circuit_[term.signal];
        const std::vector<UnitId>& in = unit.operands;
        const std::optional<UnitId>& loop = loop_of_[term.signal];
        if (unit.rate < Rate::audio || (loop && loop == loop_of_[root])) {
            return false;
        }
        if (unit.is(Arithmetic::multiply) && !loop && !unit.is_exact &&
            circuit_[in[0]].rate <= (term.delay > 0 ? Rate::note : Rate::control)) {
            term.factors.push_back(in[0]);
            move_to(term, in[1], root);
            return true;
        }
        const bool is_tap = is_constant_tap(circuit_, unit);
        if (!is_tap && (unit.kind != Kind::previous || circuit_[in[0]].range != Range{0, 0})) {
            return false;
        }
        const double delay = term.delay + (is_tap ? circuit_[in[0]].value : 1);
        if (delay > longest_fir) {
            return false;
        }
        term.delay = delay;
        move_to(term, in[1], root);
        if (is_tap) {
            move_to(term, circuit_[in[1]].operands[0], root);
        }
        return true;
    }

    const Circuit& circuit_;
    AdjacencyList users_;
    ByUnit<std::optional<UnitId>> loop_of_; // through lines too
    ByUnit<bool> is_inner_;                 // a part of a larger sum
    std::map<UnitId, Expansion> firs_;
};

} // namespace

Circuit gather_firs(Circuit circuit) {
    const FirGatherer gatherer(circuit);
    if (!gatherer.has_any()) {
        return circuit;
    }
    return Rewrite::apply(circuit, [&](Rewrite& rewrite, UnitId id, Unit unit) {
        return gatherer.replace(rewrite, id, std::move(unit));
    });
}

std::vector<Fir> find_firs(const Circuit& circuit, const ByUnit<bool>& is_taken) {
    const AdjacencyList users = circuit.users();
    std::vector<Fir> firs;
    for (UnitId line = 0; line < circuit.size(); ++line) {
        if (circuit[line].kind != Kind::line || users[line].size() < fewest_fir_taps) {
            continue;
        }
        std::vector<UnitId> taps;
        std::ranges::copy_if(users[line], std::back_inserter(taps), [&](UnitId id) {
            return is_constant_tap(circuit, circuit[id]) &&
                   circuit[id].lengths.highest <= longest_fir;
        });
        Fir fir{find_weighted_sums(circuit, users, taps, is_taken)};
        std::erase_if(fir.sums, [&](const WeightedSum& sum) { return !is_dense(circuit, sum); });
        if (!fir.sums.empty()) {
            firs.push_back(std::move(fir));
        }
    }
    return firs;
}

} // namespace rondo::native
