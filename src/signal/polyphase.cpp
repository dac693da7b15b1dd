#include "signal/polyphase.hpp"

#include "signal/noise.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::size_t most_expanded_nodes = 1'000'000;

/// The constant length of a prefix, drop or delay, in whole samples.
std::optional<double> fixed_length(const Graph& graph, const Node& node) {
    const Node& length = graph[node.operand[0]];
    if (length.op != Op::constant || !std::isfinite(length.value)) {
        return std::nullopt;
    }
    return std::max(0.0, std::floor(length.value));
}

/// The phase that lies `ahead` samples after phase 0.
int phase_at(double ahead, int factor) {
    return static_cast<int>(ahead - factor * std::floor(ahead / factor));
}

/// Phase 0 keeps the key, so that `head (noise 0)` is the same inside and out.
double key_of_phase(double key, int phase) {
    const std::uint64_t bits = hash_bits(std::bit_cast<std::uint64_t>(key)) >> 20U;
    return phase == 0 ? key : noise_at(static_cast<double>(bits) * 64 + phase);
}

} // namespace

void Polyphase::expand(Network& network) {
    const Node* change = network.find(Op::phase);
    change = change != nullptr ? change : network.find(Op::interleave);
    if (change == nullptr) {
        return;
    }
    if (network.endless_at) {
        fail_endless_oversampling(*change);
    }
    const Origin origin = change->origin;
    graph_ = &network.program->graph();
    waiting_.clear();
    network.root = ask({network.root});
    const std::size_t limit = graph_->size() + most_expanded_nodes;
    while (!waiting_.empty()) {
        if (graph_->size() > limit) {
            fail(origin.span,
                 fmt::format("`oversample` makes more than {} streams of its blocks",
                             most_expanded_nodes),
                 "lower the factor, or move what is linear, such as an echo, out of the block");
        }
        const auto [id, request] = waiting_.back();
        waiting_.pop_back();
        fill(id, request);
    }
    unfold(network);
}

/// Another request for the same stream, where the node only moves samples between phases.
std::optional<Polyphase::Request> Polyphase::same_as(const Request& request) const {
    const auto [id, factor, phase] = request;
    const Node& node = (*graph_)[id];
    if (node.op == Op::phase) {
        return Request{node.operand[0], 2 * factor, 2 * phase + static_cast<int>(node.value)};
    }
    if (node.op == Op::interleave) { // only a probe asks for it at the patch's rate
        return Request{node.operand.at(phase % 2 == 0 ? 0 : 1), std::max(factor / 2, 1), phase / 2};
    }
    if (node.is_scalar && phase > 0) {
        return Request{id, factor, 0};
    }
    const double late = node.op == Op::cons    ? 1
                        : node.op == Op::delay ? fixed_length(*graph_, node).value_or(0)
                                               : 0;
    if (late >= 1 && late <= phase) {
        return Request{node.operand[1], factor, phase - static_cast<int>(late)};
    }
    return std::nullopt;
}

/// A new node is a copy, whose operands `fill` replaces later.
NodeId Polyphase::ask(Request request) {
    while (const std::optional<Request> same = same_as(request)) {
        request = *same;
    }
    const Node& node = (*graph_)[request.node];
    if (node.op == Op::noise) {
        return graph_->leaf(Op::noise, key_of_phase(node.value, request.phase), node.origin);
    }
    if (node.arity == 0) {
        return request.node; // knobs, notes and input hold their value for a whole sample
    }
    const std::uint64_t key = std::uint64_t{request.node} << 32U |
                              static_cast<std::uint64_t>(request.factor + request.phase);
    const auto [found, is_new] = answers_.try_emplace(key, request.node);
    if (is_new) {
        if (request.factor > 1 || keeps_originals_) {
            found->second = graph_->leaf(Op::pending, 0, node.origin); // never shared
            (*graph_)[found->second] = node;
        }
        waiting_.emplace_back(found->second, request);
    }
    return found->second;
}

void Polyphase::fill(NodeId id, const Request& request) {
    const auto [original, factor, phase] = request;
    Node node = (*graph_)[original];
    switch (factor == 1 ? Op::arithmetic : node.op) {
    case Op::arithmetic:
    case Op::pair:
    case Op::side:
    case Op::first:
    case Op::lookup:
        for (NodeId& operand : std::span(node.operand).first(node.arity)) {
            operand = ask({operand, factor, phase});
        }
        break;
    case Op::cons:
        node.operand[0] = ask({node.operand[0], factor, 0});
        node.operand[1] = ask({node.operand[1], factor, factor - 1});
        break;
    case Op::prefix:
    case Op::drop:
    case Op::delay:
        node.origin.path = path_of(node.origin.path, phase);
        node = line(request, node);
        break;
    case Op::convolve:
        node = convolution(request, node);
        break;
    default:
        fail(node.origin.span,
             fmt::format("{} filters a stream inside `oversample`", node.origin.equation()),
             "`filter` drops samples, so what it gives has no steady rate: apply it outside");
    }
    (*graph_)[id] = node;
}

/// Phase p of a stream that is n samples late is phase q = (p - n) mod k of that stream, late by
/// (n + q - p)/k. If n varies, there is such a node for each q, and a choice among them.
Node Polyphase::line(const Request& request, Node node) {
    Graph& graph = *graph_;
    const int factor = request.factor;
    const int phase = request.phase;
    const Origin origin = node.origin;
    const int sign = node.op == Op::drop ? -1 : 1;
    const NodeId source = node.operands().back();
    const auto number = [&](double value) { return graph.leaf(Op::constant, value, origin); };
    const auto apply = [&](Arithmetic operation, std::initializer_list<NodeId> operands) {
        return graph.arithmetic(operation, operands, origin);
    };
    const std::optional<double> fixed = fixed_length(graph, node);
    NodeId length = ask({node.operand[0], factor, node.op == Op::delay ? phase : 0});
    length = node.op == Op::delay ? length : graph.add(Op::first, {length}, origin);
    length = apply(Arithmetic::max, {apply(Arithmetic::floor, {length}), number(0)});
    if (node.op == Op::prefix) {
        node.operand[1] = ask({node.operand[1], factor, phase});
    }
    // The quotient is whole for the phase that is chosen. For the others it rounds toward the past,
    // so that its range shows the delay that a loop needs.
    const auto from = [&](int q) {
        const int offset = sign > 0 ? q - phase + factor - 1 : phase - q;
        const NodeId sum = apply(Arithmetic::add, {length, number(offset)});
        node.operand[0] =
            apply(Arithmetic::floor, {apply(Arithmetic::multiply, {sum, number(1.0 / factor)})});
        node.operand.at(node.arity - 1U) = ask({source, factor, q});
        return node;
    };
    if (fixed) {
        return from(phase_at(phase - sign * *fixed, factor));
    }
    if (node.op == Op::prefix && graph[source].is_scalar) {
        return from(0);
    }
    const NodeId rest =
        apply(Arithmetic::frac, {apply(Arithmetic::multiply, {length, number(1.0 / factor)})});
    NodeId chosen = 0;
    for (int n = 0; n < factor; ++n) {
        const Node one = from(phase_at(phase - sign * n, factor));
        const NodeId id = graph.add(one.op, {one.operands().begin(), one.operands().end()}, origin);
        const NodeId is_it = apply(Arithmetic::equal, {rest, number(1.0 * n / factor)});
        chosen = n == 0 ? id : apply(Arithmetic::select, {is_it, id, chosen});
    }
    return graph[chosen];
}

/// Each phase of the source meets every kth tap. The first `convolution_hop` of those must be 0,
/// which `_hop` sees to.
Node Polyphase::convolution(const Request& request, const Node& node) {
    Graph& graph = *graph_;
    const auto factor = static_cast<std::size_t>(request.factor);
    const std::span<const double> all = graph.table(static_cast<std::size_t>(node.value)).numbers();
    const Origin origin{node.origin.span, path_of(node.origin.path, request.phase)};
    NodeId sum = 0;
    for (int q = 0; q < request.factor; ++q) {
        std::vector<double> taps;
        for (auto k = (factor - 1) * convolution_hop + static_cast<std::size_t>(request.phase) -
                      static_cast<std::size_t>(q);
             k < all.size(); k += factor) {
            taps.push_back(all[k]);
        }
        const auto table = graph.add_table(std::make_shared<Table>(taps), origin);
        const NodeId part = graph.add(Op::convolve, {ask({node.operand[0], request.factor, q})},
                                      origin, static_cast<double>(table));
        sum = q == 0 ? part : graph.arithmetic(Arithmetic::add, std::array{sum, part}, origin);
    }
    return graph[sum];
}

/// A live edit matches delays by their names, so each phase has its own.
const NamePath* Polyphase::path_of(const NamePath* outer, int phase) {
    if (phase == 0) {
        return outer;
    }
    const std::string& name =
        phase_names_.try_emplace(phase, fmt::format("phase {}", phase)).first->second;
    return &paths_.try_emplace({outer, phase}, NamePath{outer, name}).first->second;
}

void fail_endless_oversampling(const Node& node) {
    fail(node.origin.span,
         "`oversample` needs a patch of a fixed size, and this one unfolds without end",
         "a recursion such as `from n = n : from (n + 1)` makes new blocks for ever, and a "
         "feedback loop such as `n = 0 : n + 1` does not");
}

} // namespace rondo
