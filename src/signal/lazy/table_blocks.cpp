// What the nodes that read a table mean, sample by sample.
#include "signal/lazy/voice_streams.hpp"

namespace rondo {
namespace {

class Lookup final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        if (Cell* needed = await(0)) {
            return needed;
        }
        return yield(target, {table_.at(take(0).value), wire_.node});
    }

    const Table& table_ = streams_.network().table_of(*node_);
};

/// It gives each hop of its output from the hop of input before.
class Convolution final : public LazyBlock {
public:
    using LazyBlock::LazyBlock;

private:
    Cell* produce(Cell& target) override {
        if (given_ == hop_.size()) {
            for (; taken_ < hop_.size(); ++taken_) {
                if (Cell* needed = await(0)) {
                    return needed;
                }
                const Sample sample = take(0);
                hop_.at(taken_) = sample.value;
                cause_ = std::isfinite(sample.value) ? cause_ : sample.cause;
            }
            convolver_.process(state_.data(), hop_);
            given_ = taken_ = 0;
        }
        return yield(target, {hop_.at(given_++), cause_});
    }

    const Convolver& convolver_ = streams_.plan().convolver_of(*node_);
    std::vector<double> state_ = std::vector<double>(convolver_.state_size());
    std::array<double, Convolver::hop> hop_{};
    std::size_t given_ = 0;
    std::size_t taken_ = 0;
    NodeId cause_ = wire_.node;
};

} // namespace

std::unique_ptr<LazyBlock> make_table_block(VoiceStreams& streams, Wire wire) {
    if (streams.network()[wire.node].op == Op::lookup) {
        return std::make_unique<Lookup>(streams, wire);
    }
    return std::make_unique<Convolution>(streams, wire);
}

} // namespace rondo
