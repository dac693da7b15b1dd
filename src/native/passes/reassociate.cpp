// A loop runs as fast as its critical path, from one sample to the next. In y = a*x + b*y1 + c*y2
// that path is a single fused multiply-add if b*y1 is added last. In a long sum, terms of one kind
// are added in short runs, which do not wait for each other, and which a bank or a FIR can take.
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"
#include "signal/noise.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace rondo::native {
namespace {

struct Term {
    UnitId unit = 0;
    bool is_negative = false;
};

/// A value's arrival time: how many operations into a sample it is ready, or 0 if before.
struct Arrival {
    int overall = 0;
    int in_loop = 0; // counted from the last sample of its own loop
};

class Sums {
public:
    explicit Sums(const Circuit& circuit)
        : circuit_(circuit), users_(circuit.users()), loop_of_(circuit.size()),
          arrival_(circuit.size()), is_inner_(circuit.size()), is_in_loop_(circuit.size()),
          uses_in_sums_(circuit.size()) {
        find_loops();
        for (UnitId id = 0; id < circuit.size(); ++id) {
            arrival_[id] = arrival_of(id);
            for (const UnitId operand : circuit[id].operands) {
                is_inner_[operand] = is_sum(id) && is_sum(operand) && users_[operand].size() == 1;
                uses_in_sums_[operand] += is_sum(id) ? 1U : 0U;
            }
        }
    }

    UnitId replace(Rewrite& rewrite, UnitId id, Unit unit) const {
        if (!is_sum(id) || is_inner_[id]) {
            return rewrite.add(std::move(unit));
        }
        std::vector<Term> terms = terms_of(id);
        // A plain term starts the sum at no cost, unless a loop would then wait for it.
        std::ranges::stable_sort(terms, {}, [&](const Term& term) {
            const Arrival& arrival = arrival_[term.unit];
            return std::tuple(circuit_[term.unit].rate == Rate::audio,
                              loop_of_[term.unit] == loop_of_[id] ? arrival.in_loop : 0,
                              !is_in_loop_[id] && is_product(term.unit),
                              arrival.overall - (is_product(term.unit) ? 1 : 0),
                              is_product(term.unit), term.is_negative);
        });
        std::optional<UnitId> sum;
        const auto add = [&](std::optional<UnitId>& total, UnitId part) {
            total = total ? rewrite.arithmetic(Arithmetic::add, {*total, part}) : part;
        };
        for (const std::vector<Term>& family : take_families(terms, id)) {
            std::optional<UnitId> total;
            for (std::span left(family); !left.empty();) {
                const std::size_t count = std::min(left.size(), longest_run);
                add(total, add_terms(rewrite, std::nullopt, left.first(count)));
                left = left.subspan(count);
            }
            add(sum, *total);
        }
        return add_terms(rewrite, sum, terms);
    }

private:
    static constexpr std::size_t smallest_family = 4;
    static constexpr std::size_t longest_run = 8;

    /// Equal for taps of one line, and for signals whose last few steps are alike.
    [[nodiscard]] std::uint64_t family_of(UnitId id, int depth) const {
        const Unit& unit = circuit_[id];
        if (unit.rate < Rate::audio) {
            return 0;
        }
        std::uint64_t hash = hash_bits(1 + (static_cast<std::uint64_t>(unit.kind) << 8U) +
                                       static_cast<std::uint64_t>(unit.arithmetic));
        if (unit.kind == Kind::tap) {
            return hash + unit.operands[1];
        }
        for (std::size_t n = 0; depth > 0 && !is_in_loop_[id] && n < unit.operands.size(); ++n) {
            hash += hash_bits(family_of(unit.operands[n], depth - 1));
        }
        return hash;
    }

    /// Takes the terms that have enough like them out of `terms`, unless they close the sum's loop.
    std::vector<std::vector<Term>> take_families(std::vector<Term>& terms, UnitId sum) const {
        const auto key = [&](const Term& term) -> std::uint64_t {
            const Unit& unit = circuit_[term.unit];
            const bool is_scaled =
                is_product(term.unit) && circuit_[unit.operands[0]].rate < Rate::audio;
            return loop_of_[term.unit] == loop_of_[sum]
                       ? 0
                       : family_of(is_scaled ? unit.operands[1] : term.unit, 2);
        };
        std::map<std::uint64_t, std::vector<Term>> by_key;
        for (const Term& term : terms) {
            by_key[key(term)].push_back(term);
        }
        std::erase_if(by_key, [](const auto& entry) {
            return entry.first == 0 || entry.second.size() < smallest_family;
        });
        std::vector<std::vector<Term>> families;
        std::erase_if(terms, [&](const Term& term) {
            const auto found = by_key.find(key(term));
            if (found != by_key.end() && !found->second.empty()) {
                families.push_back(std::exchange(found->second, {}));
            }
            return found != by_key.end();
        });
        return families;
    }

    UnitId add_terms(Rewrite& rewrite, std::optional<UnitId> sum,
                     std::span<const Term> terms) const {
        for (const Term& term : terms) {
            sum = sum ? add_term(rewrite, *sum, term) : first_term(rewrite, term);
        }
        return *sum;
    }

    [[nodiscard]] bool may_reassociate(UnitId id) const {
        return circuit_[id].rate == Rate::audio && !circuit_[id].is_exact;
    }
    [[nodiscard]] bool is_sum(UnitId id) const {
        const Unit& unit = circuit_[id];
        return may_reassociate(id) && (unit.is(Arithmetic::add) || unit.is(Arithmetic::subtract) ||
                                       unit.is(Arithmetic::negate));
    }
    [[nodiscard]] bool is_product(UnitId id) const {
        return may_reassociate(id) && circuit_[id].is(Arithmetic::multiply) &&
               users_[id].size() == uses_in_sums_[id];
    }

    void find_loops() {
        for (const Component& component : circuit_.components_without_lines()) {
            for (const UnitId member : component.members) {
                loop_of_[member] = component.members.front();
                is_in_loop_[member] = component.is_loop;
            }
        }
    }

    [[nodiscard]] Arrival arrival_of(UnitId id) const {
        const Unit& unit = circuit_[id];
        if (unit.kind == Kind::previous) {
            // An older sample has more time, but its path round the loop still counts.
            const bool is_older = circuit_[unit.operands[1]].kind == Kind::previous;
            return is_older ? Arrival{0, 1} : Arrival{1, 3};
        }
        if (unit.kind == Kind::lag) {
            return {1, 1};
        }
        Arrival arrival;
        if (unit.rate < Rate::audio || unit.kind == Kind::tap) {
            return arrival;
        }
        for (const UnitId operand : unit.operands) {
            const Arrival& before = arrival_[operand];
            arrival.overall = std::max(arrival.overall, before.overall + 1);
            if (loop_of_[operand] == loop_of_[id] && before.in_loop > 0) {
                arrival.in_loop = std::max(arrival.in_loop, before.in_loop + 1);
            }
        }
        return arrival;
    }

    [[nodiscard]] std::vector<Term> terms_of(UnitId root) const {
        std::vector<Term> terms;
        for (std::vector<Term> left{{root}}; !left.empty();) {
            const Term term = left.back();
            left.pop_back();
            if (term.unit != root && !is_inner_[term.unit]) {
                terms.push_back(term);
                continue;
            }
            const Unit& unit = circuit_[term.unit];
            left.push_back({unit.operands.back(), term.is_negative == unit.is(Arithmetic::add)});
            if (unit.operands.size() == 2) {
                left.push_back({unit.operands.front(), term.is_negative});
            }
        }
        return terms;
    }

    /// A sign goes to the factor that changes less often.
    std::vector<UnitId> factors_of(Rewrite& rewrite, const Term& term) const {
        UnitId a = rewrite.replacement_of(circuit_[term.unit].operands[0]);
        UnitId b = rewrite.replacement_of(circuit_[term.unit].operands[1]);
        if (rewrite[a].rate > rewrite[b].rate) {
            std::swap(a, b);
        }
        return {term.is_negative ? rewrite.arithmetic(Arithmetic::negate, {a}) : a, b};
    }

    UnitId first_term(Rewrite& rewrite, const Term& term) const {
        if (is_product(term.unit)) {
            return rewrite.arithmetic(Arithmetic::multiply, factors_of(rewrite, term));
        }
        const UnitId value = rewrite.replacement_of(term.unit);
        return term.is_negative ? rewrite.arithmetic(Arithmetic::negate, {value}) : value;
    }

    UnitId add_term(Rewrite& rewrite, UnitId sum, const Term& term) const {
        if (!is_product(term.unit)) {
            return rewrite.arithmetic(term.is_negative ? Arithmetic::subtract : Arithmetic::add,
                                      {sum, rewrite.replacement_of(term.unit)});
        }
        std::vector<UnitId> operands = factors_of(rewrite, term);
        operands.push_back(sum);
        return rewrite.make(Kind::fused, std::move(operands));
    }

    const Circuit& circuit_;
    AdjacencyList users_;
    std::vector<UnitId> loop_of_;
    std::vector<Arrival> arrival_;
    std::vector<bool> is_inner_; // a part of a larger sum
    std::vector<bool> is_in_loop_;
    std::vector<std::uint32_t> uses_in_sums_;
};

} // namespace

Circuit reassociate_sums(const Circuit& circuit) {
    const Sums sums(circuit);
    return Rewrite::apply(circuit, [&](Rewrite& rewrite, UnitId id, Unit unit) {
        return sums.replace(rewrite, id, std::move(unit));
    });
}

} // namespace rondo::native
