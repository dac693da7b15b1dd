#include "signal/lazy_wiring.hpp"

#include <fmt/core.h>

#include <bit>

namespace rondo {
namespace {

constexpr std::size_t most_blocks_for_a_sample = 1'000'000;

/// Often at first, since every stream keeps its whole past until the last reader has connected.
bool is_time_to_collect(std::size_t time) {
    return time % 2048 == 0 || (time >= 16 && std::has_single_bit(time));
}

LazyBlock* producer_of(const CellRef& stream) {
    const Cell* cell = stream.get();
    while (cell->ready()) {
        cell = cell->next.get();
    }
    return static_cast<LazyBlock*>(cell->producer.get());
}

} // namespace

LazyBlock::LazyBlock(Wiring& wiring, Wire wire) : wiring_(wiring) {
    assume(wire);
    wiring_.blocks_.insert(this);
}

LazyBlock::~LazyBlock() {
    wiring_.blocks_.erase(this);
}

Cell* LazyBlock::step(Cell& target) {
    wiring_.last_stepped_ = wire_.node;
    return produce(target);
}

void LazyBlock::assume(Wire wire) {
    wire_ = wire;
    node_ = &wiring_.network()[wire.node];
    sources.assign(wiring_.plan().count_sources(wire), CellRef());
    connected_.assign(sources.size(), false);
    if (++wiring_.made_for_this_sample_ > most_blocks_for_a_sample) {
        fail(node_->origin.span,
             fmt::format("{} recurses too far without giving a sample", node_->origin.equation()),
             "a recursion needs a case that ends it, or a `:` before it calls itself");
    }
}

Wire LazyBlock::wire_of(std::size_t operand) const {
    return wiring_.plan().source_of(wire_, operand);
}

void LazyBlock::connect(std::size_t operand) {
    sources[operand] = wiring_.stream_of(wire_of(operand));
    connected_[operand] = true;
}

void LazyBlock::let_go(std::size_t operand) {
    connected_[operand] = true;
    sources[operand] = CellRef();
}

Wiring::Wiring(LazyPlan& plan, const Surroundings& start) : surroundings(start), plan_(plan) {
    const Network& network = plan.network();
    for (const Wire wire : plan.outside()) {
        outside_.push_back(stream_of(wire));
    }
    for (int channel = 0; channel < network.channels; ++channel) {
        channels_.emplace_back(
            stream_of(plan.resolve({network.root, network.side_of_channel(channel)})));
    }
}

Wiring::~Wiring() {
    channels_.clear();
    outside_.clear();
    collect_garbage();
}

CellRef Wiring::stream_of(Wire wire) {
    if (!has_stream(wire)) {
        heads_.emplace(wire.key(), Stream<Sample>(make_lazy_block(*this, wire)).cell());
    }
    return heads_.at(wire.key());
}

/// A block behind a delay reads these streams late, so their present is written down now.
void Wiring::record_surroundings() {
    for (CellRef& cell : outside_) {
        cell->force();
        cell = cell->next;
    }
}

std::array<Sample, 2> Wiring::next() {
    made_for_this_sample_ = 0;
    record_surroundings();
    std::array<Sample, 2> frame{};
    try {
        for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
            frame.at(channel) = channels_[channel].pop();
        }
    } catch (const Unproductive&) {
        throw ProgramError(describe_loop({network()[last_stepped_].origin}));
    }
    if (is_time_to_collect(++surroundings.time) && !network().endless_at) {
        collect_garbage();
    }
    return frame;
}

/// Forgets the heads that no block can still connect to, and cuts the loops that nothing reads.
/// Either would keep the whole past of a stream.
void Wiring::collect_garbage() {
    std::unordered_set<LazyBlock*> live;
    std::unordered_set<std::uint64_t> wanted;
    std::vector<LazyBlock*> blocks_left;
    std::vector<Wire> wires_left;
    const auto keep = [&](const CellRef& stream) {
        if (stream && live.insert(producer_of(stream)).second) {
            blocks_left.push_back(producer_of(stream));
        }
    };
    for (const Stream<Sample>& channel : channels_) {
        keep(channel.cell());
    }
    for (const CellRef& stream : outside_) {
        keep(stream);
    }
    while (!blocks_left.empty() || !wires_left.empty()) {
        if (!blocks_left.empty()) {
            const LazyBlock& block = *blocks_left.back();
            blocks_left.pop_back();
            for (std::size_t n = 0; n < block.sources.size(); ++n) {
                block.connected_.at(n) ? keep(block.sources[n])
                                       : wires_left.push_back(block.wire_of(n));
            }
            continue;
        }
        const Wire wire = wires_left.back();
        wires_left.pop_back();
        if (!wanted.insert(wire.key()).second) {
            continue;
        }
        if (has_stream(wire)) {
            keep(heads_.at(wire.key()));
            continue;
        }
        for (std::size_t n = 0; n < plan_.count_sources(wire); ++n) {
            wires_left.push_back(plan_.source_of(wire, n));
        }
    }
    std::erase_if(heads_, [&](const auto& head) { return !wanted.contains(head.first); });
    std::vector<std::vector<CellRef>> cut; // freed only after the loop, as that changes `blocks_`
    for (LazyBlock* block : blocks_) {
        if (!live.contains(block)) {
            cut.push_back(std::exchange(block->sources, {}));
        }
    }
}

} // namespace rondo
