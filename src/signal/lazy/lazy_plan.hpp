// Which streams the lazy engine makes for a network. Every voice follows the same plan.
#pragma once

#include "signal/network.hpp"

#include <map>
#include <unordered_map>

namespace rondo {

/// A node, as one side hears it.
struct Wire {
    NodeId node = 0;
    Side side = Side::both;

    [[nodiscard]] std::uint64_t key() const {
        return std::uint64_t{node} << 2U | static_cast<std::uint64_t>(side);
    }
};

/// How often a value can be expected to change: never, as a knob does, or at every sample.
enum class Pace : std::uint8_t { fixed, slow, fast };

/// Arithmetic on some streams, which needs no stream for the values in between.
struct Formula {
    using Slot = std::uint32_t;
    struct Input {
        Wire wire;
        Pace pace;
        Slot slot;
    };
    struct Step {
        Arithmetic operation;
        std::array<Slot, 3> operand;
        Slot slot;
    };

    std::vector<double> start; // by slot, with the constants filled in
    std::vector<NodeId> nodes; // by slot
    std::vector<Input> inputs; // the fixed ones last
    std::size_t moving_inputs = 0;
    std::vector<Step> slow_steps; // they read no fast slot
    std::vector<Step> fast_steps;
    Slot result = 0;
};

class LazyPlan {
public:
    explicit LazyPlan(const Network& network);

    [[nodiscard]] const Network& network() const { return network_; }
    /// The knobs, `freq`, `gate` and input. One node stands for all of its kind.
    [[nodiscard]] const std::vector<Wire>& outside() const { return outside_; }

    /// The same stream, past every node that only chooses a side.
    Wire resolve(Wire wire);
    /// An `if` whose condition cannot change. It reads only the branch that it takes.
    [[nodiscard]] bool is_choice(const Node& node) const;
    /// Null unless the wire is the mean of a pair, or arithmetic in a finite network.
    const Formula* formula_of(Wire wire);

    /// The streams that the producer of `wire` reads.
    std::size_t count_sources(Wire wire);
    Wire source_of(Wire wire, std::size_t index);

private:
    class FormulaWriter;

    void find_slow_nodes();

    const Network& network_;
    std::map<std::pair<Op, double>, NodeId> outside_nodes_;
    std::vector<Wire> outside_;
    // By node, and empty for an endless network. They decide only speed, never a sample.
    std::vector<std::uint32_t> readers_;
    std::vector<bool> is_slow_;
    std::unordered_map<std::uint64_t, Formula> formulas_;
};

} // namespace rondo
