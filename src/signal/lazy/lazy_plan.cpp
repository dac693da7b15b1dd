#include "signal/lazy/lazy_plan.hpp"

#include "signal/components.hpp"

#include <algorithm>

namespace rondo {
namespace {

// Bounds both the depth of recursion and the work that formulas can repeat among them.
constexpr std::size_t most_nodes_in_formula = 256;

bool is_control(Op op) {
    return op == Op::knob || op == Op::freq || op == Op::gate || op == Op::controller;
}

bool has_sides(Op op) {
    return op == Op::input || op == Op::bus;
}

} // namespace

/// Takes in the arithmetic that nothing else reads, and any that is slow enough to repeat.
class LazyPlan::FormulaWriter {
public:
    explicit FormulaWriter(LazyPlan& plan) : plan_(plan) {}

    Formula write(Wire wire) && {
        const Node& node = plan_.network_[wire.node];
        if (node.op == Op::pair) {
            const Slot sum = step(Arithmetic::add, operands_of(wire), wire.node);
            const Slot half = new_slot(wire.node, Pace::fixed, 0.5);
            formula_.result = step(Arithmetic::multiply, {half, sum}, wire.node);
        } else {
            formula_.result = step(node.arithmetic, operands_of(wire), wire.node);
        }
        const auto fixed = std::ranges::stable_partition(
            formula_.inputs, [](const Formula::Input& read) { return read.pace != Pace::fixed; });
        formula_.moving_inputs = formula_.inputs.size() - fixed.size();
        return std::move(formula_);
    }

private:
    using Slot = Formula::Slot;

    std::vector<Slot> operands_of(Wire wire) {
        std::vector<Slot> slots;
        for (const NodeId operand : plan_.network_[wire.node].operands()) {
            const Wire read = plan_.resolve({operand, wire.side});
            if (!slots_.contains(read.key())) {
                slots_.emplace(read.key(), term(read));
            }
            slots.push_back(slots_.at(read.key()));
        }
        return slots;
    }

    Slot term(Wire wire) {
        const Node& node = plan_.network_[wire.node];
        if (node.op == Op::constant) {
            return new_slot(wire.node, Pace::fixed, node.value);
        }
        const bool is_known = wire.node < plan_.readers_.size();
        const bool is_slow = is_known && plan_.is_slow_[wire.node];
        const bool is_private = is_known && plan_.readers_[wire.node] == 1;
        if (node.op == Op::arithmetic && !plan_.is_choice(node) && (is_slow || is_private) &&
            ++nodes_taken_ < most_nodes_in_formula) {
            return step(node.arithmetic, operands_of(wire), wire.node);
        }
        return input(wire, node.is_scalar ? Pace::fixed : is_slow ? Pace::slow : Pace::fast);
    }

    Slot input(Wire wire, Pace pace) {
        const Slot slot = new_slot(wire.node, pace);
        formula_.inputs.push_back({wire, pace, slot});
        return slot;
    }

    Slot step(Arithmetic operation, std::vector<Slot> operands, NodeId node) {
        operands.resize(3, operands.front());
        const Pace pace = std::max({paces_[operands[0]], paces_[operands[1]], paces_[operands[2]]});
        const Slot slot = new_slot(node, pace);
        (pace == Pace::fast ? formula_.fast_steps : formula_.slow_steps)
            .push_back({operation, {operands[0], operands[1], operands[2]}, slot});
        return slot;
    }

    Slot new_slot(NodeId node, Pace pace, double value = 0) {
        formula_.start.push_back(value);
        formula_.nodes.push_back(node);
        paces_.push_back(pace);
        return static_cast<Slot>(paces_.size() - 1);
    }

    LazyPlan& plan_;
    Formula formula_;
    std::vector<Pace> paces_;
    std::unordered_map<std::uint64_t, Slot> slots_;
    std::size_t nodes_taken_ = 0;
};

LazyPlan::LazyPlan(const Network& network) : network_(network) {
    for (const NodeId id : network.nodes) {
        const Node& node = network[id];
        if ((is_control(node.op) || has_sides(node.op)) &&
            outside_nodes_.try_emplace({node.op, node.value}, id).second) {
            outside_.push_back({id, Side::both});
            if (has_sides(node.op)) {
                outside_.insert(outside_.end(), {{id, Side::left}, {id, Side::right}});
            }
        }
    }
    if (!network.endless_at) {
        find_slow_nodes();
    }
}

void LazyPlan::find_slow_nodes() {
    AdjacencyList needs(network_.program->graph().size());
    readers_.resize(needs.size());
    is_slow_.resize(needs.size());
    for (const NodeId id : network_.nodes) {
        for (const NodeId operand : network_[id].operands()) {
            if (std::ranges::find(needs[id], operand) == needs[id].end()) {
                needs[id].push_back(operand);
                ++readers_[operand];
            }
        }
    }
    for (const Component& component : components_of(needs, {network_.root})) {
        for (const NodeId id : component.members) {
            const Node& node = network_[id];
            is_slow_[id] = node.is_scalar || is_control(node.op) ||
                           (node.op == Op::arithmetic &&
                            std::ranges::all_of(needs[id], [&](NodeId n) { return is_slow_[n]; }));
        }
    }
}

Wire LazyPlan::resolve(Wire wire) {
    for (std::size_t steps = 0; steps <= network_.program->graph().size(); ++steps) {
        wire.node = network_.program->resolve(wire.node);
        const Node& node = network_[wire.node];
        if (node.op == Op::side) {
            wire = {node.operand[0], static_cast<Side>(node.value)};
        } else if (node.op == Op::pair && wire.side != Side::both) {
            wire = {node.operand.at(static_cast<std::size_t>(wire.side)), Side::both};
        } else if (is_control(node.op) || has_sides(node.op)) {
            return {outside_nodes_.try_emplace({node.op, node.value}, wire.node).first->second,
                    has_sides(node.op) ? wire.side : Side::both};
        } else {
            return wire;
        }
    }
    throw ProgramError(describe_loop({network_[wire.node].origin}));
}

bool LazyPlan::is_choice(const Node& node) const {
    return node.op == Op::arithmetic && node.arithmetic == Arithmetic::select &&
           network_[node.operand[0]].is_scalar;
}

const Formula* LazyPlan::formula_of(Wire wire) {
    const Node& node = network_[wire.node];
    // An endless network may have millions of operations, and cannot tell which are shared.
    const bool is_gathered = node.op == Op::arithmetic && !is_choice(node) && !network_.endless_at;
    if (!is_gathered && node.op != Op::pair) {
        return nullptr;
    }
    if (!formulas_.contains(wire.key())) {
        formulas_.emplace(wire.key(), FormulaWriter(*this).write(wire));
    }
    return &formulas_.at(wire.key());
}

std::size_t LazyPlan::count_sources(Wire wire) {
    const Formula* formula = formula_of(wire);
    return formula != nullptr ? formula->inputs.size() : network_[wire.node].arity;
}

Wire LazyPlan::source_of(Wire wire, std::size_t index) {
    const Formula* formula = formula_of(wire);
    return formula != nullptr ? formula->inputs[index].wire
                              : resolve({network_[wire.node].operand.at(index), wire.side});
}

} // namespace rondo
