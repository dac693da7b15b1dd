#include "signal/components.hpp"
#include "signal/network.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace rondo {
namespace {

Range range_of_node(const Network& network, const Node& node) {
    const auto operand = [&](std::size_t n) {
        return n < node.arity ? network.ranges[node.operand.at(n)] : Range{};
    };
    switch (node.op) {
    case Op::constant:
        return std::isnan(node.value) ? Range{} : Range{node.value, node.value};
    case Op::knob: {
        const Knob& knob = network.knobs[static_cast<std::size_t>(node.value)];
        return {knob.lowest, knob.highest};
    }
    case Op::freq:
        return range_of_freq(network.rate);
    case Op::velocity:
    case Op::gate:
        return {0, 1};
    case Op::controller:
        if (const auto number = static_cast<std::size_t>(node.value);
            number < bpm_controller && network.resting[number]) {
            const double value = resting_controllers().at(number);
            return {value, value};
        }
        return node.value < bpm_controller    ? Range{0, 1}
               : node.value == bpm_controller ? Range{lowest_bpm, highest_bpm}
                                              : Range{};
    case Op::noise:
        return {-1, 1};
    case Op::arithmetic:
        if (node.arithmetic == Arithmetic::multiply && node.operand[0] == node.operand[1]) {
            return range_of(Arithmetic::power, operand(0), {2, 2}, {});
        }
        return range_of(node.arithmetic, operand(0), operand(1), operand(2));
    case Op::cons:
    case Op::pair:
        return hull(operand(0), operand(1));
    case Op::first:
    case Op::side:
        return operand(0);
    case Op::prefix:
        return hull(operand(1), operand(2));
    case Op::drop:
    case Op::filter:
        return operand(1);
    case Op::delay:
        return hull({0, 0}, operand(1));
    case Op::lookup:
        return {network.table_of(node).lowest(), network.table_of(node).highest()};
    default:
        return {};
    }
}

/// Ranges start unbounded, so each pass round a loop can only narrow them, and any pass is safe.
void find_ranges(Network& network, const std::vector<Component>& components) {
    constexpr int passes_round_a_loop = 8;
    network.ranges.resize(network.program->graph().size());
    for (const Component& component : components) {
        for (int pass = 0; pass < (component.is_loop ? passes_round_a_loop : 1); ++pass) {
            for (const NodeId id : component.members) {
                network.ranges[id] = range_of_node(network, network[id]);
            }
        }
    }
}

double longest_delay_of(const Network& network, const Node& node) {
    if (node.op == Op::cons) {
        return 1;
    }
    if (node.op == Op::convolve) {
        return static_cast<double>(convolution_hop + network.table_of(node).size());
    }
    const bool is_line = node.op == Op::delay ||
                         (node.op == Op::prefix && network.ranges[node.operand[2]] != Range{0, 0});
    return is_line ? network.length_of(node).highest : 0;
}

std::size_t memory_of(const Network& network, const std::vector<Component>& components) {
    constexpr double most_frames = 1e9;
    std::vector<double> memory(network.ranges.size());
    for (const Component& component : components) {
        double before = 0;
        double within = 0;
        std::map<NodeId, double> longest; // a cycle reads each stream only once
        for (const NodeId id : component.members) {
            if (const double delay = longest_delay_of(network, network[id]); delay > 0) {
                double& most = longest[network[id].operands().back()];
                within += delay > most ? delay - std::exchange(most, delay) : 0;
            }
            for (const NodeId operand : network[id].operands()) {
                before = std::max(before, memory[operand]);
            }
        }
        for (const NodeId id : component.members) {
            memory[id] = before + within;
        }
    }
    return static_cast<std::size_t>(std::min(memory[network.root], most_frames));
}

/// `drop` is left to the engines, since what it needs depends on the delays around it.
void reject_delay_free_loops(const Network& network, AdjacencyList edges) {
    for (const NodeId id : network.nodes) {
        const Node& node = network[id];
        const bool is_line = node.op == Op::prefix || node.op == Op::delay;
        if (node.op == Op::cons || node.op == Op::drop || node.op == Op::convolve ||
            (is_line && network.length_of(node).lowest >= 1)) {
            edges[id].pop_back();
        }
    }
    for (const Component& component : components_of(edges, network.nodes)) {
        if (!component.is_loop) {
            continue;
        }
        std::vector<Origin> origins;
        bool has_line = false;
        for (const NodeId id : shortest_cycle(edges, component)) {
            origins.push_back(network[id].origin);
            has_line = has_line || network[id].op == Op::delay || network[id].op == Op::prefix;
        }
        Diagnostic diagnostic = describe_loop(origins);
        if (has_line) {
            diagnostic.hint = "a line counts as a delay only if its length cannot go under 1: use "
                              "`max 1 n` or `clamp`, or put `0 :` in the loop";
        }
        throw ProgramError(std::move(diagnostic));
    }
}

} // namespace

void infer_ranges(Network& network) {
    if (network.endless_at) {
        return;
    }
    AdjacencyList edges = operand_lists(network);
    const std::vector<Component> components = components_of(edges, {network.root});
    find_ranges(network, components);
    network.memory_frames = memory_of(network, components);
    reject_delay_free_loops(network, std::move(edges));
}

} // namespace rondo
