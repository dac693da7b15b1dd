#include "native/passes/rewrite.hpp"

#include "signal/network.hpp"
#include "signal/noise.hpp"

#include <algorithm>
#include <bit>
#include <set>

namespace rondo::native {
namespace {

/// Marks an old unit's number where its replacement is not made yet.
constexpr UnitId not_yet = UnitId{1} << 31U;

UnitId keep(Rewrite& rewrite, UnitId /*old*/, Unit unit) {
    return rewrite.add(std::move(unit));
}

/// Outside loops, a delay's input also comes before it, so that equal delays can be shared.
std::vector<UnitId> order_of(const Circuit& circuit) {
    std::vector<UnitId> used;
    const AdjacencyList all = circuit.edges([](const Unit&, std::size_t) { return true; });
    for (const Component& component : components_of(all, circuit.outputs)) {
        used.insert(used.end(), component.members.begin(), component.members.end());
    }
    const AdjacencyList now =
        circuit.edges([](const Unit& unit, std::size_t n) { return !unit.reads_past_of(n); });
    std::vector<UnitId> order;
    for (const Component& component : components_of(now, used)) {
        if (component.is_loop) {
            std::vector<Origin> loop;
            for (const UnitId id : shortest_cycle(now, component)) {
                loop.push_back((*circuit.graph)[circuit[id].node].origin);
            }
            fail_noncausal_loop(loop);
        }
        order.push_back(component.members.front());
    }
    return order;
}

std::vector<bool> used_units(const Circuit& circuit) {
    std::vector<bool> is_used(circuit.size());
    for (std::vector<UnitId> left = circuit.outputs; !left.empty();) {
        const UnitId id = left.back();
        left.pop_back();
        if (!is_used[id]) {
            is_used[id] = true;
            left.insert(left.end(), circuit[id].operands.begin(), circuit[id].operands.end());
        }
    }
    return is_used;
}

/// With the operands, this tells units apart.
auto identity_of(const Unit& unit) {
    return std::tuple(unit.kind, unit.arithmetic, unit.is_held || unit.is_cut,
                      std::bit_cast<std::uint64_t>(unit.value));
}

std::uint64_t hash_of(const Unit& unit) {
    std::uint64_t hash = hash_bits(std::bit_cast<std::uint64_t>(unit.value) +
                                   static_cast<std::uint64_t>(unit.arithmetic));
    for (const UnitId operand : unit.operands) {
        hash = hash_bits(hash + operand + 1);
    }
    return hash;
}

Rate own_rate(const Unit& unit) {
    switch (unit.kind) {
    case Kind::constant:
    case Kind::arithmetic:
    case Kind::fused:
    case Kind::hash:
    case Kind::lookup:
        return Rate::constant;
    case Kind::velocity:
    case Kind::noise_start:
        return Rate::note;
    case Kind::knob:
    case Kind::freq:
    case Kind::gate:
    case Kind::controller:
        return unit.is_held ? Rate::note : Rate::control;
    default:
        return unit.is_held ? Rate::note : Rate::audio;
    }
}

} // namespace

Rewrite::Rewrite(const Circuit& old) : made_{old.graph}, replacements_(old.size()) {
    made_.units.reserve(old.size());
    known_.reserve(old.size());
    for (UnitId id = 0; id < old.size(); ++id) {
        replacements_[id] = id | not_yet;
    }
}

std::pair<Circuit, bool> Rewrite::copy(const Circuit& old, const Rule& rule) {
    Rewrite rewrite(old);
    for (const UnitId id : order_of(old)) {
        Unit unit = old[id];
        for (UnitId& operand : unit.operands) {
            operand = rewrite.replacements_[operand];
        }
        rewrite.node_ = unit.node;
        rewrite.replacements_[id] = rule(rewrite, id, std::move(unit));
    }
    for (Unit& unit : rewrite.made_.units) {
        for (UnitId& operand : unit.operands) {
            operand = operand >= not_yet ? rewrite.replacements_[operand - not_yet] : operand;
        }
    }
    for (const UnitId output : old.outputs) {
        rewrite.made_.outputs.push_back(rewrite.replacements_[output]);
    }
    const std::vector<bool> is_used = used_units(rewrite.made_);
    // A delay's input may have been shared only after the delay was made.
    std::set<std::tuple<Kind, double, std::vector<UnitId>>> delays;
    bool is_tidy = true;
    for (UnitId id = 0; id < rewrite.made_.size() && is_tidy; ++id) {
        const Unit& unit = rewrite.made_[id];
        is_tidy = is_used[id] && (!unit.reads_past_of(1) ||
                                  (unit.operands[0] != unit.operands[1] &&
                                   delays.emplace(unit.kind, unit.value, unit.operands).second));
    }
    return {std::move(rewrite.made_), is_tidy};
}

/// Copies until the circuit is tidy: in a loop, each copy can share delays one step further back.
Circuit Rewrite::apply(const Circuit& old, const Rule& rule) {
    constexpr int most_copies = 9;
    auto [circuit, is_tidy] = copy(old, rule);
    for (int n = 1; n < most_copies && !is_tidy; ++n) {
        std::tie(circuit, is_tidy) = copy(circuit, keep);
    }
    return std::move(circuit);
}

Circuit Rewrite::tidy(const Circuit& old) {
    return apply(old, keep);
}

bool Rewrite::is_constant(UnitId id, double value) const {
    return made_[id].kind == Kind::constant && made_[id].value == value;
}

std::optional<UnitId> Rewrite::same_as_operand(const Unit& unit) const {
    using enum Arithmetic;
    const std::vector<UnitId>& in = unit.operands;
    if (unit.kind == Kind::alias || (unit.kind == Kind::previous && in[0] == in[1]) ||
        ((unit.is(add) || unit.is(subtract)) && is_constant(in[1], 0)) ||
        ((unit.is(multiply) || unit.is(divide) || unit.is(power)) && is_constant(in[1], 1))) {
        return in[0];
    }
    if ((unit.is(add) && is_constant(in[0], 0)) || (unit.is(multiply) && is_constant(in[0], 1))) {
        return in[1];
    }
    if (unit.is(select) && (made_[in[0]].kind == Kind::constant || in[1] == in[2])) {
        return is_constant(in[0], 0) ? in[2] : in[1];
    }
    return std::nullopt;
}

void Rewrite::derive_rate_and_range(Unit& unit) const {
    unit.rate = own_rate(unit);
    if (unit.kind == Kind::constant) {
        unit.range = std::isnan(unit.value) ? Range{} : Range{unit.value, unit.value};
    }
    if (unit.rate != Rate::constant) {
        return;
    }
    std::array<Range, 3> ranges{};
    std::array<double, 3> values{};
    NodeId cause = unit.node;
    for (std::size_t n = 0; n < unit.operands.size(); ++n) {
        const Unit& operand = made_[unit.operands[n]];
        unit.rate = std::max(unit.rate, operand.rate);
        ranges.at(n) = operand.range;
        values.at(n) = operand.value;
        cause = std::isfinite(operand.value) ? cause : operand.node;
    }
    if (unit.kind == Kind::arithmetic && unit.rate == Rate::constant) {
        unit = {.value = compute(unit.arithmetic, values[0], values[1], values[2]), .node = cause};
        derive_rate_and_range(unit);
    } else if (unit.kind == Kind::lookup && unit.rate == Rate::constant) {
        unit = {.value = unit.table->at(values[0]), .node = unit.node};
        derive_rate_and_range(unit);
    } else if (unit.kind == Kind::arithmetic) {
        unit.range = range_of(unit.arithmetic, ranges[0], ranges[1], ranges[2]);
    }
}

UnitId Rewrite::add(Unit unit) {
    if (const std::optional<UnitId> operand = same_as_operand(unit)) {
        return *operand;
    }
    derive_rate_and_range(unit);
    const std::uint64_t hash = hash_of(unit);
    for (auto [known, end] = known_.equal_range(hash); known != end; ++known) {
        if (Unit& other = made_.units[known->second];
            identity_of(other) == identity_of(unit) && other.operands == unit.operands) {
            other.is_exact = other.is_exact || unit.is_exact;
            return known->second;
        }
    }
    known_.emplace(hash, made_.size());
    made_.units.push_back(std::move(unit));
    return made_.size() - 1;
}

UnitId Rewrite::make(Kind kind, std::vector<UnitId> operands) {
    return add({.kind = kind, .operands = std::move(operands), .node = node_});
}

UnitId Rewrite::constant(double value) {
    return add({.value = value, .node = node_});
}

UnitId Rewrite::arithmetic(Arithmetic operation, std::vector<UnitId> operands) {
    return add({.kind = Kind::arithmetic,
                .operands = std::move(operands),
                .arithmetic = operation,
                .node = node_});
}

} // namespace rondo::native
