#include "language/graph.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

std::string Origin::equation() const {
    for (const NamePath* step = path; step != nullptr; step = step->outer) {
        if (step->in_program) {
            return fmt::format("`{}`", step->name);
        }
    }
    return "the result";
}

NodeId Graph::append(Node node, std::span<const NodeId> operands) {
    node.arity = static_cast<std::uint8_t>(operands.size());
    std::ranges::copy(operands, node.operand.begin());
    nodes_.push_back(node);
    return static_cast<NodeId>(nodes_.size() - 1);
}

NodeId Graph::leaf(Op op, double value, const Origin& origin) {
    const bool is_scalar = op == Op::constant || op == Op::velocity;
    return append({.op = op, .is_scalar = is_scalar, .value = value, .origin = origin}, {});
}

NodeId Graph::add(Op op, const std::vector<NodeId>& operands, const Origin& origin, double value) {
    const NodeId last = operands.back();
    if (nodes_[last].is_scalar && (op == Op::first || op == Op::drop)) {
        return last;
    }
    return append({.op = op, .is_scalar = op == Op::first, .value = value, .origin = origin},
                  operands);
}

NodeId Graph::arithmetic(Arithmetic operation, std::span<const NodeId> operands,
                         const Origin& origin) {
    std::array<double, 3> values{};
    bool is_constant = true;
    bool is_scalar = true;
    for (std::size_t n = 0; n < operands.size(); ++n) {
        const Node& operand = nodes_[operands[n]];
        values.at(n) = operand.value;
        is_constant = is_constant && operand.op == Op::constant;
        is_scalar = is_scalar && operand.is_scalar;
    }
    if (is_constant) {
        return leaf(Op::constant, compute(operation, values[0], values[1], values[2]), origin);
    }
    return append(
        {.op = Op::arithmetic, .arithmetic = operation, .is_scalar = is_scalar, .origin = origin},
        operands);
}

Diagnostic describe_loop(const std::vector<Origin>& loop) {
    constexpr std::size_t most_shown = 8;
    std::vector<Origin> steps;
    for (const Origin& origin : loop) {
        if (origin.span.in_program() &&
            (steps.empty() || steps.back().equation() != origin.equation())) {
            steps.push_back(origin);
        }
    }
    if (steps.empty()) {
        steps.push_back(loop.front());
    } else if (steps.size() > 1 && steps.back().equation() == steps.front().equation()) {
        steps.pop_back();
    }
    const std::string start = steps.front().equation();
    Diagnostic diagnostic{steps.front().span, start + " needs its own present value: ",
                          "a loop needs a delay: `0 : s` is `s` one sample late"};
    for (std::size_t n = 0; n < std::min(steps.size(), most_shown); ++n) {
        diagnostic.message += steps[n].equation() + " -> ";
        if (n > 0) {
            diagnostic.remarks.push_back(
                {steps[n].span, fmt::format("{} needs {} with no delay", steps[n].equation(),
                                            steps[(n + 1) % steps.size()].equation())});
        }
    }
    diagnostic.message += (steps.size() > most_shown ? "... -> " : "") + start;
    return diagnostic;
}

} // namespace rondo
