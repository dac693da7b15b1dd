#include "series/translation/formula.hpp"

#include "language/evaluation/series_primitives.hpp"

#include <unordered_map>

namespace rondo::series {
namespace {

constexpr int deepest_formula = 1000;
constexpr std::size_t largest_formula = 20'000;

bool is_analytic(Arithmetic operation) {
    return operation == Arithmetic::negate ||
           (operation >= Arithmetic::sqrt && operation <= Arithmetic::power);
}

class Substitution {
public:
    Substitution(Program& program, NodeId g, const Origin& origin)
        : program_(program), graph_(program.graph()), g_(g), origin_(origin) {}

    NodeId of(NodeId id) {
        id = program_.resolve(id);
        const auto [entry, is_new] = made_.try_emplace(id);
        if (!is_new) {
            return entry->second ? *entry->second : composed(id); // it is in a loop
        }
        const DepthGuard guard(depth_);
        const bool is_endless = depth_ > deepest_formula || made_.size() > largest_formula;
        const NodeId made = is_endless ? composed(id) : rewrite(id);
        made_[id] = made;
        return made;
    }

private:
    NodeId composed(NodeId id) {
        return graph_.add(Op::series, {id, g_}, origin_,
                          static_cast<double>(SeriesOperation::compose));
    }

    NodeId rewrite(NodeId id) {
        const rondo::Node node = graph_[id];
        const auto [a, b, c] = node.operand;
        if (node.is_scalar) {
            return id;
        }
        if (is_operation(node, SeriesOperation::variable)) {
            return g_;
        }
        if (is_operation(node, SeriesOperation::call) ||
            is_operation(node, SeriesOperation::compose)) {
            return graph_.add(Op::series, {a, of(b)}, origin_,
                              static_cast<double>(SeriesOperation::call));
        }
        if (node.op == Op::arithmetic && node.arithmetic == Arithmetic::select) {
            return graph_.arithmetic(node.arithmetic, std::array{a, of(b), of(c)}, origin_);
        }
        if (node.op != Op::arithmetic || !is_analytic(node.arithmetic)) {
            return composed(id);
        }
        std::vector<NodeId> operands;
        for (const NodeId operand : node.operands()) {
            operands.push_back(of(operand));
        }
        return graph_.arithmetic(node.arithmetic, operands, origin_);
    }

    Program& program_;
    Graph& graph_;
    NodeId g_;
    Origin origin_;
    std::unordered_map<NodeId, std::optional<NodeId>> made_;
    int depth_ = 0;
};

} // namespace

NodeId substitute_in_formula(Program& program, NodeId f, NodeId g, const Origin& origin) {
    Graph& graph = program.graph();
    if (!graph[program.resolve(g)].is_scalar) {
        return Substitution(program, g, origin).of(f);
    }
    // By way of the series about that number, so that `(1 - x^3)/(1 - x)` at 1 is 3.
    const NodeId x = graph.leaf(Op::series, static_cast<double>(SeriesOperation::variable), origin);
    const NodeId near = graph.arithmetic(Arithmetic::add, std::array{g, x}, origin);
    return graph.add(Op::first, {Substitution(program, near, origin).of(f)}, origin);
}

} // namespace rondo::series
