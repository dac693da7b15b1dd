// What each kind of node means, sample by sample. The native engine is held to this.
#include "signal/lazy/voice_streams.hpp"
#include "signal/noise.hpp"
#include "signal/polyphase.hpp"

#include <fmt/core.h>

#include <bit>

namespace rondo {
namespace {

bool is_splice(const LazyPlan& plan, const Node& node) {
    return node.op == Op::cons || node.op == Op::prefix || plan.is_choice(node);
}

/// An operation is the cause of a value that is not finite, unless an operand already was not.
NodeId cause_of(Arithmetic operation, const std::array<Sample, 3>& operands, NodeId itself) {
    const auto& [a, b, c] = operands;
    if (operation == Arithmetic::select) {
        return (a.value != 0 ? b : c).cause;
    }
    return !std::isfinite(a.value) ? a.cause : !std::isfinite(b.value) ? b.cause : itself;
}

class Leaf final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        const double value = value_at(time_);
        ++time_;
        return yield(target, {value, wire_.node});
    }

    [[nodiscard]] double value_at(std::size_t time) const {
        const VoiceInputs& now = streams_.inputs;
        switch (node_->op) {
        case Op::constant:
            return node_->value;
        case Op::knob: {
            const auto index = static_cast<std::size_t>(node_->value);
            if (index >= now.knobs.size()) {
                fail(node_->origin.span, "this knob appears only far into an endless recursion",
                     "declare it in an equation that the start of the sound uses");
            }
            return now.knobs[index];
        }
        case Op::freq:
            return now.freq;
        case Op::controller:
            return now.controllers.at(static_cast<std::size_t>(node_->value));
        case Op::velocity:
            return now.velocity;
        case Op::noise:
            return noise_at(noise_start(now.noise_seed, node_->value) + static_cast<double>(time));
        default:
            break;
        }
        if (time > streams_.time) {
            fail_noncausal_input(*node_);
        }
        if (node_->op == Op::gate) {
            return now.gate;
        }
        return wire_.side == Side::both ? 0.5 * (now.input[0] + now.input[1])
                                        : now.input.at(static_cast<std::size_t>(wire_.side));
    }

    std::size_t time_ = 0;
};

/// A formula, sample by sample. Its control-rate steps are redone only when a control changes.
class Pointwise final : public LazyBlock {
public:
    Pointwise(VoiceStreams& streams, Wire wire, const Formula& formula)
        : LazyBlock(streams, wire), formula_(formula), values_(formula.start),
          causes_(formula.nodes), inputs_to_read_(formula.inputs.size()) {}

private:
    Cell* produce(Cell& target) override {
        for (; inputs_read_ < inputs_to_read_; ++inputs_read_) {
            if (Cell* needed = await(inputs_read_)) {
                return needed;
            }
            read(inputs_read_);
        }
        inputs_read_ = 0;
        inputs_to_read_ = formula_.varying_inputs;
        if (std::exchange(is_stale_, false)) {
            run(formula_.control_steps);
        }
        run(formula_.audio_steps);
        const double value = values_[formula_.result];
        return yield(target, {value, std::isfinite(value) ? wire_.node : find_cause()});
    }

    void read(std::size_t index) {
        const Formula::Input& input = formula_.inputs[index];
        const Sample sample = take(index);
        if (input.rate == UpdateRate::constant) {
            disconnect(index);
        } else if (input.rate == UpdateRate::control &&
                   std::bit_cast<std::uint64_t>(sample.value) !=
                       std::bit_cast<std::uint64_t>(values_[input.slot])) {
            is_stale_ = true;
        }
        values_[input.slot] = sample.value;
        causes_[input.slot] = sample.cause;
    }

    void run(const std::vector<Formula::Step>& steps) {
        for (const Formula::Step& step : steps) {
            const auto [a, b, c] = step.operand;
            values_[step.slot] = compute(step.operation, values_[a], values_[b], values_[c]);
        }
    }

    NodeId find_cause() {
        const auto at = [&](Formula::Slot slot) { return Sample{values_[slot], causes_[slot]}; };
        for (const auto* steps : {&formula_.control_steps, &formula_.audio_steps}) {
            for (const Formula::Step& step : *steps) {
                const auto [a, b, c] = step.operand;
                causes_[step.slot] =
                    cause_of(step.operation, {at(a), at(b), at(c)}, formula_.nodes[step.slot]);
            }
        }
        return causes_[formula_.result];
    }

    const Formula& formula_;
    std::vector<double> values_;
    std::vector<NodeId> causes_;
    std::size_t inputs_to_read_;
    std::size_t inputs_read_ = 0;
    bool is_stale_ = true;
};

/// `first`, or one operation of an endless network.
class SingleOperation final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        for (; read_ < node_->arity; ++read_) {
            if (Cell* needed = is_fixed_.at(read_) ? nullptr : read(read_)) {
                return needed;
            }
        }
        read_ = 0;
        has_begun_ = true;
        const auto& [a, b, c] = operands_;
        if (node_->op == Op::first) {
            return yield(target, {a.value, std::isfinite(a.value) ? wire_.node : a.cause});
        }
        const double value = compute(node_->arithmetic, a.value, b.value, c.value);
        return yield(target, {value, std::isfinite(value)
                                         ? wire_.node
                                         : cause_of(node_->arithmetic, operands_, wire_.node)});
    }

    Cell* read(std::size_t operand) {
        const std::optional<Sample> constant = has_begun_ ? std::nullopt : constant_at(operand);
        if (Cell* needed = constant ? nullptr : await(operand)) {
            return needed;
        }
        operands_.at(operand) = constant ? *constant : take(operand);
        if (node_->op == Op::first ||
            (!has_begun_ && streams_.network()[wire_of(operand).node].is_scalar)) {
            is_fixed_.at(operand) = true;
            disconnect(operand);
        }
        return nullptr;
    }

    std::uint8_t read_ = 0;
    bool has_begun_ = false;
    std::array<bool, 3> is_fixed_{};
    std::array<Sample, 3> operands_{};
};

/// `:`, `++`, and an `if` whose condition cannot change: some samples of one stream, then another.
class Splice final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        for (;;) {
            if (Cell* needed = is_planned_ ? nullptr : plan()) {
                return needed;
            }
            if (left_ > 0) {
                const std::optional<Sample> constant =
                    node_->op == Op::cons ? constant_at(piece_) : std::nullopt;
                if (Cell* needed = constant ? nullptr : await(piece_)) {
                    return needed;
                }
                const Sample sample = constant ? *constant : take(piece_);
                if (--left_ == 0) {
                    disconnect(piece_);
                }
                return yield(target, sample);
            }
            if (sources[rest_] || !can_inline(wire_of(rest_))) {
                return pass_on_rest(target);
            }
            rebind(wire_of(rest_));
            is_planned_ = false;
        }
    }

    Cell* plan() {
        piece_ = node_->arity - 2U;
        rest_ = piece_ + 1;
        left_ = 1;
        if (node_->op != Op::cons) {
            if (Cell* needed = await(0)) {
                return needed;
            }
            const double first = take(0).value;
            disconnect(0);
            left_ = node_->op == Op::prefix
                        ? samples_within(first, streams_.network().length_of(*node_))
                        : 0;
            if (node_->op == Op::arithmetic && first != 0) {
                std::swap(piece_, rest_);
            }
            if (left_ == 0) {
                disconnect(piece_);
            }
        }
        is_planned_ = true;
        return nullptr;
    }

    /// Sharing the rest's cells ends this block's work. But a loop of splices alone, such as
    /// `y = 0 : 1 : y`, would become a ring of cells that could never be freed, so they are copied.
    Cell* pass_on_rest(Cell& target) {
        if (!sources[rest_]) {
            const Node& rest = streams_.network()[wire_of(rest_).node];
            shares_rest_ = rest.op != Op::drop && !is_splice(streams_.plan(), rest);
        }
        if (Cell* needed = await(rest_)) {
            return needed;
        }
        return shares_rest_ ? ValueCell<Sample>::become(target, sources[rest_])
                            : yield(target, take(rest_));
    }

    /// Handing each sample up a chain of splices would cost more the longer the chain.
    [[nodiscard]] bool can_inline(Wire rest) const {
        const Network& network = streams_.network();
        const Node& node = network[rest.node];
        if (streams_.has_stream(rest) || !is_splice(streams_.plan(), node)) {
            return false;
        }
        return network.endless_at || (node.op == Op::cons && network[node.operand[0]].is_scalar);
    }

    bool is_planned_ = false;
    bool shares_rest_ = false;
    std::size_t piece_ = 0;
    std::size_t rest_ = 0;
    double left_ = 0;
};

class Drop final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        constexpr double most_dropped = 1e9;
        if (Cell* needed = await(0)) {
            return needed;
        }
        const double count = samples_within(ValueCell<Sample>::value_of(sources[0]).value,
                                            streams_.network().length_of(*node_));
        if (count > most_dropped) {
            fail(node_->origin.span,
                 fmt::format("cannot drop more than {:.0f} samples", most_dropped));
        }
        for (; await(1) == nullptr && static_cast<double>(dropped_) < count; ++dropped_) {
            take(1);
        }
        return ValueCell<Sample>::become(target, sources[1]);
    }

    std::size_t dropped_ = 0;
};

class Delay final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        if (Cell* needed = await(0)) {
            return needed;
        }
        const double wanted =
            time_ - samples_within(ValueCell<Sample>::value_of(sources[0]).value, length_);
        while (oldest_ + static_cast<double>(past_.size()) <= wanted) {
            if (Cell* needed = await(1)) {
                return needed;
            }
            past_.push_back(take(1));
        }
        const Sample sample =
            wanted < 0 ? Sample{} : past_[static_cast<std::size_t>(wanted - oldest_)];
        take(0);
        time_ += 1;
        while (!past_.empty() && oldest_ < time_ - length_.highest) {
            past_.pop_front();
            oldest_ += 1;
        }
        return yield(target, sample);
    }

    Range length_ = streams_.network().length_of(*node_);
    std::deque<Sample> past_;
    double oldest_ = 0;
    double time_ = 0;
};

class Filter final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        constexpr std::size_t longest_search = 5'000'000;
        for (; refused_ < longest_search; ++refused_) {
            for (const std::size_t operand : {0U, 1U}) {
                if (Cell* needed = await(operand)) {
                    return needed;
                }
            }
            const Sample sample = take(1);
            if (take(0).value != 0) {
                refused_ = 0;
                return yield(target, sample);
            }
        }
        fail(node_->origin.span,
             fmt::format("this filter kept none of {} samples in a row", longest_search));
    }

    std::size_t refused_ = 0;
};

} // namespace

std::unique_ptr<LazyBlock> make_lazy_block(VoiceStreams& streams, Wire wire) {
    const Node& node = streams.network()[wire.node];
    if (is_splice(streams.plan(), node)) {
        return std::make_unique<Splice>(streams, wire);
    }
    if (const Formula* formula = streams.plan().formula_of(wire)) {
        return std::make_unique<Pointwise>(streams, wire, *formula);
    }
    switch (node.op) {
    case Op::first:
    case Op::arithmetic:
        return std::make_unique<SingleOperation>(streams, wire);
    case Op::drop:
        return std::make_unique<Drop>(streams, wire);
    case Op::delay:
        return std::make_unique<Delay>(streams, wire);
    case Op::filter:
        return std::make_unique<Filter>(streams, wire);
    case Op::lookup:
    case Op::convolve:
        return make_table_block(streams, wire);
    case Op::phase:
        fail_endless_oversampling(node);
    default:
        return std::make_unique<Leaf>(streams, wire);
    }
}

} // namespace rondo
