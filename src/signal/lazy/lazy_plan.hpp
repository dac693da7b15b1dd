// Which streams the lazy engine makes for a network. Every voice follows the same plan.
#pragma once

#include "signal/network.hpp"
#include "signal/tables/convolver.hpp"

#include <map>
#include <unordered_map>

namespace rondo {

/// A node, as computed for one side of the stereo pair.
struct Wire {
    NodeId node = 0;
    Side side = Side::both;

    [[nodiscard]] std::uint64_t key() const {
        return std::uint64_t{node} << 2U | static_cast<std::uint64_t>(side);
    }
};

/// How often a value can be expected to change: never, as a knob does, or at every sample.
enum class UpdateRate : std::uint8_t { constant, control, audio };

/// Fused arithmetic on some streams: `a*b + c` needs no stream for `a*b`.
struct Formula {
    using Slot = std::uint32_t;
    struct Input {
        Wire wire;
        UpdateRate rate;
        Slot slot;
    };
    struct Step {
        Arithmetic operation;
        std::array<Slot, 3> operand;
        Slot slot;
    };

    std::vector<double> start; // by slot, with the constants filled in
    std::vector<NodeId> nodes; // by slot
    std::vector<Input> inputs; // the constant ones last
    std::size_t varying_inputs = 0;
    std::vector<Step> control_steps; // they read no audio-rate slot
    std::vector<Step> audio_steps;
    Slot result = 0;
};

class LazyPlan {
public:
    explicit LazyPlan(const Network& network);

    [[nodiscard]] const Network& network() const { return network_; }
    /// The knobs, `freq`, `gate` and input. One node stands for all of its kind.
    [[nodiscard]] const std::vector<Wire>& input_wires() const { return input_wires_; }

    /// The same stream, past every node that only chooses a side.
    Wire resolve(Wire wire);
    /// An `if` whose condition cannot change. It reads only the branch that it takes.
    [[nodiscard]] bool is_choice(const Node& node) const;
    /// Null unless the wire is the mean of a pair, or arithmetic in a finite network.
    const Formula* formula_of(Wire wire);

    const Convolver& convolver_of(const Node& node);

    /// The streams that the producer of `wire` reads.
    std::size_t count_sources(Wire wire);
    Wire source_of(Wire wire, std::size_t index);

private:
    class FormulaWriter;

    void find_control_rate_nodes();

    const Network& network_;
    std::map<std::pair<Op, double>, NodeId> input_nodes_;
    std::vector<Wire> input_wires_;
    // By node, and empty for an endless network. They decide only speed, never a sample.
    std::vector<std::uint32_t> readers_;
    std::vector<bool> is_slow_; // constant, or at control rate
    std::unordered_map<std::uint64_t, Formula> formulas_;
    std::map<const Table*, Convolver> convolvers_;
};

} // namespace rondo
