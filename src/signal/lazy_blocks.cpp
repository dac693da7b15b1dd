// What each kind of node means, sample by sample. The native engine is held to this.
#include "signal/lazy_wiring.hpp"
#include "signal/noise.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

bool is_choice(const Network& network, const Node& node) {
    return node.op == Op::arithmetic && node.arithmetic == Arithmetic::select &&
           network[node.operand[0]].is_scalar;
}

bool is_splice(const Network& network, const Node& node) {
    return node.op == Op::cons || node.op == Op::prefix || is_choice(network, node);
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
        const Surroundings& now = wiring_.surroundings;
        switch (node_->op) {
        case Op::constant:
            return node_->value;
        case Op::knob: {
            const auto index = static_cast<std::size_t>(node_->value);
            if (index >= now.knobs->size()) {
                fail(node_->origin.span, "this knob appears only far into an endless recursion",
                     "declare it in an equation that the start of the sound uses");
            }
            return (*now.knobs)[index];
        }
        case Op::freq:
            return now.freq;
        case Op::velocity:
            return now.velocity;
        case Op::noise:
            return noise_at(noise_start(now.noise_seed, node_->value) + static_cast<double>(time));
        default:
            break;
        }
        if (time > now.time) {
            fail_looking_ahead(*node_);
        }
        if (node_->op == Op::gate) {
            return now.gate;
        }
        return wire_.side == Side::both ? 0.5 * (now.input[0] + now.input[1])
                                        : now.input.at(static_cast<std::size_t>(wire_.side));
    }

    std::size_t time_ = 0;
};

/// Arithmetic, `first`, and the mean of a pair. An operand that cannot change is read once.
class Pointwise final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        for (std::size_t n = 0; n < node_->arity; ++n) {
            if (Cell* needed = held_[n] ? nullptr : await(n)) {
                return needed;
            }
        }
        for (std::size_t n = 0; n < node_->arity; ++n) {
            if (!held_[n]) {
                operands_[n] = take(n);
            }
            if (is_first_ &&
                (node_->op == Op::first || wiring_.network()[wire_of(n).node].is_scalar)) {
                held_[n] = true;
                let_go(n);
            }
        }
        is_first_ = false;
        return yield(target, result());
    }

    [[nodiscard]] Sample result() const {
        const auto& [a, b, c] = operands_;
        if (node_->op == Op::first) {
            return a;
        }
        if (node_->op == Op::arithmetic && node_->arithmetic == Arithmetic::select) {
            return a.value != 0 ? b : c;
        }
        const double value = node_->op == Op::pair ? 0.5 * (a.value + b.value)
                                                   : compute(node_->arithmetic, a.value, b.value);
        return {value, !std::isfinite(a.value)   ? a.culprit
                       : !std::isfinite(b.value) ? b.culprit
                                                 : wire_.node};
    }

    std::array<Sample, 3> operands_{};
    std::array<bool, 3> held_{};
    bool is_first_ = true;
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
                if (Cell* needed = await(piece_)) {
                    return needed;
                }
                const Sample sample = take(piece_);
                if (--left_ == 0) {
                    let_go(piece_);
                }
                return yield(target, sample);
            }
            if (sources[rest_] || !takes_over(wire_of(rest_))) {
                Cell* needed = await(rest_);
                return needed != nullptr ? needed : yield(target, take(rest_));
            }
            assume(wire_of(rest_));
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
            let_go(0);
            left_ = node_->op == Op::prefix
                        ? samples_within(first, wiring_.network().length_of(*node_))
                        : 0;
            if (node_->op == Op::arithmetic && first != 0) {
                std::swap(piece_, rest_);
            }
            if (left_ == 0) {
                let_go(piece_);
            }
        }
        is_planned_ = true;
        return nullptr;
    }

    /// Handing each sample up a chain of splices would cost more the longer the chain.
    [[nodiscard]] bool takes_over(Wire rest) const {
        const Network& network = wiring_.network();
        const Node& node = network[rest.node];
        if (wiring_.has_stream(rest) || !is_splice(network, node)) {
            return false;
        }
        return network.endless_at || (node.op == Op::cons && network[node.operand[0]].is_scalar);
    }

    bool is_planned_ = false;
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
                                            wiring_.network().length_of(*node_));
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

    Range length_ = wiring_.network().length_of(*node_);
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

std::unique_ptr<LazyBlock> make_lazy_block(Wiring& wiring, Wire wire) {
    const Node& node = wiring.network()[wire.node];
    if (is_splice(wiring.network(), node)) {
        return std::make_unique<Splice>(wiring, wire);
    }
    switch (node.op) {
    case Op::arithmetic:
    case Op::first:
    case Op::pair:
        return std::make_unique<Pointwise>(wiring, wire);
    case Op::drop:
        return std::make_unique<Drop>(wiring, wire);
    case Op::delay:
        return std::make_unique<Delay>(wiring, wire);
    case Op::filter:
        return std::make_unique<Filter>(wiring, wire);
    default:
        return std::make_unique<Leaf>(wiring, wire);
    }
}

} // namespace rondo
