// Reads trees of additions and fused multiply-adds back as sums of signals with gains.
#include "native/passes/stage_forms.hpp"

#include <set>

namespace rondo::native {
namespace {

class SumFinder {
public:
    SumFinder(const Circuit& circuit, const AdjacencyList& users,
              const std::vector<UnitId>& signals)
        : circuit_(circuit), users_(users), signals_(signals.begin(), signals.end()) {}

    /// Works upwards from the signals, in the order of the units, so that operands come first.
    std::vector<WeightedSum> find(const ByUnit<bool>& is_taken) {
        std::set<UnitId> waiting = signals_;
        while (!waiting.empty()) {
            const UnitId id = waiting.extract(waiting.begin()).value();
            if (!signals_.contains(id)) {
                if (is_taken[id] || !is_sum(circuit_[id])) {
                    continue;
                }
                sums_.insert(id);
            }
            std::ranges::copy_if(users_[id], std::inserter(waiting, waiting.end()),
                                 [id](UnitId user) { return user > id; });
        }
        std::vector<WeightedSum> found;
        for (const UnitId id : sums_) {
            if (users_[id].size() != 1 || !sums_.contains(users_[id].front())) {
                if (std::optional<WeightedSum> sum = read(id)) {
                    found.push_back(std::move(*sum));
                }
            }
        }
        return found;
    }

private:
    [[nodiscard]] bool is_term(UnitId id) const {
        return signals_.contains(id) || (sums_.contains(id) && users_[id].size() == 1);
    }

    [[nodiscard]] bool is_sum(const Unit& unit) const {
        using enum Arithmetic;
        const std::vector<UnitId>& in = unit.operands;
        if (unit.is(multiply) || unit.kind == Kind::fused) {
            return circuit_[in[0]].rate < Rate::audio && signals_.contains(in[1]) &&
                   (in.size() == 2 || is_term(in[2])) && !unit.is_exact;
        }
        return (unit.is(add) || unit.is(subtract) || unit.is(negate)) && !unit.is_exact &&
               is_term(in.front()) && is_term(in.back());
    }

    /// Nothing if a signal is in it twice.
    [[nodiscard]] std::optional<WeightedSum> read(UnitId root) const {
        WeightedSum sum;
        for (std::vector<std::pair<UnitId, double>> left{{root, 1}}; !left.empty();) {
            const auto [id, sign] = left.back();
            left.pop_back();
            if (signals_.contains(id)) {
                sum.terms.emplace_back(id, Gain{.factor = sign});
                continue;
            }
            sum.units.push_back(id);
            const Unit& unit = circuit_[id];
            std::span<const UnitId> added = unit.operands;
            if (unit.is(Arithmetic::multiply) || unit.kind == Kind::fused) {
                sum.terms.emplace_back(added[1], Gain{added[0], sign});
                added = added.subspan(2);
            }
            for (const UnitId operand : added) {
                left.emplace_back(operand, sign);
            }
            if (unit.is(Arithmetic::subtract) || unit.is(Arithmetic::negate)) {
                left.back().second = -sign;
            }
        }
        constexpr auto signal = &std::pair<UnitId, Gain>::first;
        std::ranges::sort(sum.terms, {}, signal);
        return std::ranges::adjacent_find(sum.terms, {}, signal) == sum.terms.end()
                   ? std::optional(std::move(sum))
                   : std::nullopt;
    }

    const Circuit& circuit_;
    const AdjacencyList& users_;
    std::set<UnitId> signals_;
    std::set<UnitId> sums_;
};

} // namespace

std::vector<WeightedSum> find_weighted_sums(const Circuit& circuit, const AdjacencyList& users,
                                            const std::vector<UnitId>& signals,
                                            const ByUnit<bool>& is_taken) {
    return SumFinder(circuit, users, signals).find(is_taken);
}

} // namespace rondo::native
