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

/// Inlines the arithmetic that has no other reader, and any at control rate, which is cheap.
class LazyPlan::FormulaWriter {
public:
    explicit FormulaWriter(LazyPlan& plan) : plan_(plan) {}

    Formula write(Wire wire) && {
        const Node& node = plan_.network_[wire.node];
        if (node.op == Op::pair) {
            const Slot sum = step(Arithmetic::add, operands_of(wire), wire.node);
            const Slot half = new_slot(wire.node, UpdateRate::constant, 0.5);
            formula_.result = step(Arithmetic::multiply, {half, sum}, wire.node);
        } else {
            formula_.result = step(node.arithmetic, operands_of(wire), wire.node);
        }
        const auto fixed =
            std::ranges::stable_partition(formula_.inputs, [](const Formula::Input& read) {
                return read.rate != UpdateRate::constant;
            });
        formula_.varying_inputs = formula_.inputs.size() - fixed.size();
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
            return new_slot(wire.node, UpdateRate::constant, node.value);
        }
        const bool is_known = wire.node < plan_.readers_.size();
        const bool is_slow = is_known && plan_.is_slow_[wire.node];
        const bool is_private = is_known && plan_.readers_[wire.node] == 1;
        if (node.op == Op::arithmetic && !plan_.is_choice(node) && (is_slow || is_private) &&
            ++nodes_taken_ < most_nodes_in_formula) {
            return step(node.arithmetic, operands_of(wire), wire.node);
        }
        return input(wire, node.is_scalar ? UpdateRate::constant
                           : is_slow      ? UpdateRate::control
                                          : UpdateRate::audio);
    }

    Slot input(Wire wire, UpdateRate rate) {
        const Slot slot = new_slot(wire.node, rate);
        formula_.inputs.push_back({wire, rate, slot});
        return slot;
    }

    Slot step(Arithmetic operation, std::vector<Slot> operands, NodeId node) {
        operands.resize(3, operands.front());
        const UpdateRate rate =
            std::max({rates_[operands[0]], rates_[operands[1]], rates_[operands[2]]});
        const Slot slot = new_slot(node, rate);
        (rate == UpdateRate::audio ? formula_.audio_steps : formula_.control_steps)
            .push_back({operation, {operands[0], operands[1], operands[2]}, slot});
        return slot;
    }

    Slot new_slot(NodeId node, UpdateRate rate, double value = 0) {
        formula_.start.push_back(value);
        formula_.nodes.push_back(node);
        rates_.push_back(rate);
        return static_cast<Slot>(rates_.size() - 1);
    }

    LazyPlan& plan_;
    Formula formula_;
    std::vector<UpdateRate> rates_;
    std::unordered_map<std::uint64_t, Slot> slots_;
    std::size_t nodes_taken_ = 0;
};

LazyPlan::LazyPlan(const Network& network) : network_(network) {
    for (const NodeId id : network.nodes) {
        const Node& node = network[id];
        if ((is_control(node.op) || has_sides(node.op)) &&
            input_nodes_.try_emplace({node.op, node.value}, id).second) {
            input_wires_.push_back({id, Side::both});
            if (has_sides(node.op)) {
                input_wires_.insert(input_wires_.end(), {{id, Side::left}, {id, Side::right}});
            }
        }
    }
    if (!network.endless_at) {
        find_control_rate_nodes();
    }
}

void LazyPlan::find_control_rate_nodes() {
    AdjacencyList edges(network_.program->graph().size());
    readers_.resize(edges.size());
    is_slow_.resize(edges.size());
    for (const NodeId id : network_.nodes) {
        for (const NodeId operand : network_[id].operands()) {
            if (std::ranges::find(edges[id], operand) == edges[id].end()) {
                edges[id].push_back(operand);
                ++readers_[operand];
            }
        }
    }
    for (const Component& component : components_of(edges, {network_.root})) {
        for (const NodeId id : component.members) {
            const Node& node = network_[id];
            is_slow_[id] = node.is_scalar || is_control(node.op) ||
                           (node.op == Op::arithmetic &&
                            std::ranges::all_of(edges[id], [&](NodeId n) { return is_slow_[n]; }));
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
            return {input_nodes_.try_emplace({node.op, node.value}, wire.node).first->second,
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

const Convolver& LazyPlan::convolver_of(const Node& node) {
    const Table& taps = network_.table_of(node);
    return convolvers_.try_emplace(&taps, taps.numbers()).first->second;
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
