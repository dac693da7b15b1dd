// The part of a stream graph that one result needs, and what both engines must know about it.
#pragma once

#include "language/knob.hpp"
#include "language/program.hpp"
#include "signal/components.hpp"
#include "signal/range.hpp"

namespace rondo {

/// Which half of each stereo pair a stream is computed for. `both` is their mean.
enum class Side : std::uint8_t { left, right, both };

struct Network {
    std::shared_ptr<Program> program;
    NodeId root = 0;
    double rate = 0;
    int input_channels = 0; // of `input`, or of the bus
    std::vector<Knob> knobs{};
    ControllerSet resting{}; // the controllers that will never move

    /// Their operands are resolved. Of an endless network, only those nearest to the root.
    std::vector<NodeId> nodes{};
    std::optional<NodeId> endless_at{};
    int channels = 1;
    std::vector<Range> ranges{};   // by node; empty if endless
    std::size_t memory_frames = 0; // the longest total delay on a path to the root

    [[nodiscard]] const Node& operator[](NodeId id) const { return program->graph()[id]; }
    /// A node of that kind, or null.
    [[nodiscard]] const Node* find(Op op) const;
    [[nodiscard]] std::vector<double> initial_knobs() const;
    /// What the length of a prefix, drop or delay can be.
    [[nodiscard]] Range length_of(const Node& node) const;
    /// Of a lookup or a convolution.
    [[nodiscard]] const Table& table_of(const Node& node) const {
        return program->graph().table(static_cast<std::size_t>(node.value));
    }
    [[nodiscard]] Side side_of_channel(int channel) const {
        return channels == 1 ? Side::both : static_cast<Side>(channel);
    }
};

/// `i = start : i + step`, in whole numbers, so that sample n is exactly `start + n*step`.
struct Counter {
    double start = 0;
    double step = 0;
};
std::optional<Counter> counter_at(const Network& network, NodeId id);

/// The operands of each of the network's nodes.
AdjacencyList operand_lists(const Network& network);

/// Marks the nodes for which `holds`, and those that use them other than through `barrier`.
template <class Predicate>
std::vector<bool> built_on(const Network& network, Predicate holds, std::optional<Op> barrier) {
    AdjacencyList users(network.program->graph().size());
    std::vector<NodeId> seeds;
    for (const NodeId id : network.nodes) {
        if (holds(network[id].op)) {
            seeds.push_back(id);
        }
        for (const NodeId operand : network[id].operands()) {
            if (network[id].op != barrier) {
                users[operand].push_back(id);
            }
        }
    }
    return reached_from(users, std::move(seeds));
}

/// Fills in `nodes`, `endless_at` and `channels`.
void unfold(Network& network);

/// Leaves one of each set of equal nodes, and of equal loops, in an unfolded network.
void share_equal_streams(Network& network);

/// Fills in `ranges` and `memory_frames`. Throws ProgramError for a loop without a delay.
void infer_ranges(Network& network);

/// The error for a loop whose delay a `drop` or a `filter` cancels, as in `y = 0 : drop 2 y`. Only
/// running or lowering finds it.
[[noreturn]] void fail_noncausal_loop(const std::vector<Origin>& loop);

/// The error for reading `input` or `gate` ahead of time.
[[noreturn]] void fail_noncausal_input(const Node& node);

} // namespace rondo
