#include "signal/tables/support.hpp"

#include <algorithm>

namespace rondo {
namespace {

double support_of_arithmetic(Arithmetic operation, const std::array<double, 3>& operands) {
    if (operation == Arithmetic::multiply) {
        return std::min(operands[0], operands[1]);
    }
    if (operation == Arithmetic::divide) {
        return operands[0];
    }
    return compute(operation, 0, 0, 0) == 0 ? std::ranges::max(operands) : endless;
}

double support_of_node(const Network& network, const Node& node,
                       const std::array<double, 3>& operands) {
    const auto [a, b, c] = operands;
    switch (node.op) {
    case Op::constant:
        return node.value == 0 ? 0 : endless;
    case Op::arithmetic:
        return support_of_arithmetic(node.arithmetic, operands);
    case Op::cons:
        return 1 + b;
    case Op::prefix:
        return network.length_of(node).highest + c;
    case Op::drop:
        return std::max(b - network.length_of(node).lowest, 0.0);
    case Op::delay:
        return network.length_of(node).highest + b;
    case Op::pair:
    case Op::side:
        return std::max(a, b);
    case Op::lookup: {
        const std::optional<Counter> index = counter_at(network, node.operand[0]);
        const auto size = static_cast<double>(network.table_of(node).size());
        return index && index->step > 0
                   ? std::max(std::ceil((size - index->start) / index->step), 0.0)
                   : endless;
    }
    case Op::convolve:
        return a + static_cast<double>(convolution_hop + network.table_of(node).size() - 1);
    default:
        return endless;
    }
}

} // namespace

double support_of(const Network& network) {
    std::vector<double> supports(network.ranges.size(), endless);
    for (const Component& component : components_of(operand_lists(network), {network.root})) {
        if (!component.is_loop) {
            const Node& node = network[component.members.front()];
            std::array<double, 3> operands{};
            std::ranges::transform(node.operands(), operands.begin(),
                                   [&](NodeId id) { return supports[id]; });
            supports[component.members.front()] = support_of_node(network, node, operands);
        }
    }
    return supports[network.root];
}

} // namespace rondo
