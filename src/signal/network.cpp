#include "signal/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace rondo {
namespace {

/// A pair counts unless `left` or `right` stands between it and the result.
bool is_stereo(const Network& network, const std::unordered_set<NodeId>& unfolded) {
    std::unordered_set<NodeId> seen{network.root};
    for (std::vector<NodeId> left{network.root}; !left.empty();) {
        const NodeId id = left.back();
        left.pop_back();
        if (network[id].op == Op::pair) {
            return true;
        }
        if (network[id].op == Op::side) {
            continue;
        }
        for (const NodeId operand : network[id].operands()) {
            if (unfolded.contains(operand) && seen.insert(operand).second) {
                left.push_back(operand);
            }
        }
    }
    return false;
}

} // namespace

const Node* Network::find(Op op) const {
    const auto found = std::ranges::find_if(nodes, [&](NodeId id) { return (*this)[id].op == op; });
    return found == nodes.end() ? nullptr : &(*this)[*found];
}

std::vector<double> Network::initial_knobs() const {
    std::vector<double> values(knobs.size());
    std::ranges::transform(knobs, values.begin(), &Knob::initial);
    return values;
}

Range Network::length_of(const Node& node) const {
    return whole_samples(ranges.empty() ? Range{} : ranges[node.operand[0]]);
}

std::optional<Counter> counter_at(const Network& network, NodeId id) {
    const auto is_whole = [](const Node& node) {
        return node.op == Op::constant && std::floor(node.value) == node.value &&
               std::fabs(node.value) <= 0x1p20;
    };
    if (network[id].op != Op::cons) {
        return std::nullopt;
    }
    const Node& start = network[network[id].operand[0]];
    const Node& next = network[network[id].operand[1]];
    if (next.op != Op::arithmetic || next.arithmetic != Arithmetic::add ||
        (next.operand[0] != id && next.operand[1] != id)) {
        return std::nullopt;
    }
    const Node& step = network[next.operand[next.operand[0] == id ? 1 : 0]];
    return is_whole(start) && is_whole(step) ? std::optional(Counter{start.value, step.value})
                                             : std::nullopt;
}

AdjacencyList operand_lists(const Network& network) {
    AdjacencyList edges(network.program->graph().size());
    for (const NodeId id : network.nodes) {
        edges[id].assign(network[id].operands().begin(), network[id].operands().end());
    }
    return edges;
}

void unfold(Network& network) {
    // A graph counts as endless if it still grows after this many expressions.
    constexpr std::size_t most_effort = 250'000;
    Program& program = *network.program;
    const std::size_t limit = program.effort() + most_effort;
    network.root = program.resolve(network.root);
    network.nodes = {network.root};
    std::unordered_set<NodeId> seen{network.root};
    for (std::size_t next = 0; next < network.nodes.size(); ++next) {
        if (program.effort() > limit) {
            network.endless_at = network.nodes.back();
            break;
        }
        Node& node = program.graph()[network.nodes[next]];
        for (NodeId& operand : std::span(node.operand).first(node.arity)) {
            operand = program.resolve(operand);
            if (seen.insert(operand).second) {
                network.nodes.push_back(operand);
            }
        }
    }
    network.channels = is_stereo(network, seen) ? 2 : 1;
}

void fail_noncausal_loop(const std::vector<Origin>& loop) {
    Diagnostic diagnostic = describe_loop(loop);
    diagnostic.hint =
        "a loop must delay by more samples than its `tail`, `drop` and `filter` skip: "
        "`delayBy (n + 1) (drop n s)` is late enough";
    throw ProgramError(std::move(diagnostic));
}

void fail_noncausal_input(const Node& node) {
    fail(node.origin.span,
         fmt::format("{} needs samples of `input` or `gate` before they arrive",
                     node.origin.equation()),
         "`tail` and `drop` look ahead: delay the other signals instead");
}

} // namespace rondo
