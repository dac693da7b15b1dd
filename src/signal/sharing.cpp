// The graph shares equal nodes as it grows, but it cannot compare what is not unfolded yet: the
// stream behind a `:`, the arms of an `if`, a feedback loop. This pass shares those.
#include "signal/network.hpp"

#include <numeric>

namespace rondo {
namespace {

/// One pass from the leaves to the root.
class Sharing {
public:
    explicit Sharing(Graph& graph) : graph_(graph), kept_(graph.size()) {
        std::iota(kept_.begin(), kept_.end(), 0);
    }

    void share(const Component& component) {
        for (const NodeId id : component.members) {
            redirect_operands(id);
        }
        if (component.is_loop && share_loop(component.members)) {
            return;
        }
        for (const NodeId id : component.members) {
            redirect_operands(id);
            if (can_be_shared(graph_[id])) {
                kept_[id] = nodes_.find_or_add(Shape(graph_[id]), id);
            }
        }
        for (const NodeId id : component.members) {
            redirect_operands(id);
        }
    }

    [[nodiscard]] NodeId kept(NodeId id) const { return kept_[id]; }

private:
    void redirect_operands(NodeId id) {
        Node& node = graph_[id];
        for (NodeId& operand : std::span(node.operand).first(node.arity)) {
            operand = kept(operand);
        }
    }

    /// Two loops are equal if their members are, in order, when each is numbered within its loop.
    bool share_loop(const std::vector<NodeId>& members) {
        std::unordered_map<NodeId, NodeId> numbers;
        for (const NodeId id : members) {
            numbers.emplace(id, graph_.size() + numbers.size());
        }
        std::vector<Shape> shapes;
        for (const NodeId id : members) {
            Shape& shape = shapes.emplace_back(graph_[id]);
            for (NodeId& operand : std::span(shape.operand).first(graph_[id].arity)) {
                operand = numbers.contains(operand) ? numbers[operand] : operand;
            }
        }
        const auto [earlier, is_new] = loops_.try_emplace(std::move(shapes), members);
        for (std::size_t n = 0; n < members.size(); ++n) {
            kept_[members[n]] = kept_[earlier->second[n]];
        }
        return !is_new;
    }

    Graph& graph_;
    std::vector<NodeId> kept_;
    ShapeIndex nodes_;
    std::map<std::vector<Shape>, std::vector<NodeId>> loops_;
};

} // namespace

void share_equal_streams(Network& network) {
    // Within a loop some operand is always met after its user, so a pass can leave a few pairs.
    constexpr int most_passes = 4;
    for (int pass = 0; pass < most_passes && !network.endless_at; ++pass) {
        const std::size_t before = network.nodes.size();
        Sharing sharing(network.program->graph());
        for (const Component& component : components_of(operand_lists(network), {network.root})) {
            sharing.share(component);
        }
        network.root = sharing.kept(network.root);
        unfold(network);
        if (network.nodes.size() == before) {
            break;
        }
    }
}

} // namespace rondo
