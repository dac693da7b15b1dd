#include "signal/lazy/voice_streams.hpp"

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

LazyBlock::LazyBlock(VoiceStreams& streams, Wire wire) : streams_(streams) {
    rebind(wire);
    place_ = streams_.blocks_.size();
    streams_.blocks_.push_back(this);
}

LazyBlock::~LazyBlock() {
    LazyBlock* last = streams_.blocks_.back();
    last->place_ = place_;
    streams_.blocks_[place_] = last;
    streams_.blocks_.pop_back();
}

Cell* LazyBlock::step(Cell& target) {
    streams_.last_stepped_ = wire_.node;
    streams_.memory_.note_step(node_->origin.span);
    return produce(target);
}

void LazyBlock::rebind(Wire wire) {
    wire_ = wire;
    node_ = &streams_.network()[wire.node];
    sources.assign(streams_.plan().count_sources(wire), CellRef());
    unconnected_.set();
    if (++streams_.made_for_this_sample_ > most_blocks_for_a_sample) {
        fail_runaway(node_->origin, "sample");
    }
}

Wire LazyBlock::wire_of(std::size_t operand) const {
    return streams_.plan().source_of(wire_, operand);
}

std::optional<Sample> LazyBlock::constant_at(std::size_t operand) const {
    const NodeId id = wire_of(operand).node;
    const Node& node = streams_.network()[id];
    return node.op == Op::constant ? std::optional(Sample{node.value, id}) : std::nullopt;
}

void LazyBlock::note_connected(std::size_t operand) {
    if (operand < unconnected_.size()) {
        unconnected_.reset(operand);
    }
}

void LazyBlock::connect(std::size_t operand) {
    sources[operand] = streams_.stream_of(wire_of(operand));
    note_connected(operand);
}

void LazyBlock::disconnect(std::size_t operand) {
    note_connected(operand);
    sources[operand] = CellRef();
}

VoiceStreams::VoiceStreams(LazyPlan& plan, MemoryLimit& memory, const VoiceInputs& start)
    : inputs(start), plan_(plan), memory_(memory) {
    const Network& network = plan.network();
    for (const Wire wire : plan.input_wires()) {
        input_streams_.push_back(stream_of(wire));
    }
    for (int channel = 0; channel < network.channels; ++channel) {
        channels_.emplace_back(
            stream_of(plan.resolve({network.root, network.side_of_channel(channel)})));
    }
}

VoiceStreams::~VoiceStreams() {
    channels_.clear();
    input_streams_.clear();
    collect_garbage();
}

bool VoiceStreams::has_stream(Wire wire) const {
    const std::vector<CellRef>& heads = heads_.at(static_cast<std::size_t>(wire.side));
    return wire.node < heads.size() && heads[wire.node];
}

CellRef VoiceStreams::stream_of(Wire wire) {
    std::vector<CellRef>& heads = heads_.at(static_cast<std::size_t>(wire.side));
    heads.resize(std::max<std::size_t>(heads.size(), wire.node + 1));
    if (!heads[wire.node]) {
        heads[wire.node] = Stream<Sample>(make_lazy_block(*this, wire)).cell();
    }
    return heads[wire.node];
}

void VoiceStreams::forget_heads_except(const std::unordered_set<std::uint64_t>& wanted) {
    for (const Side side : {Side::left, Side::right, Side::both}) {
        std::vector<CellRef>& heads = heads_.at(static_cast<std::size_t>(side));
        for (NodeId node = 0; node < heads.size(); ++node) {
            if (heads[node] && !wanted.contains(Wire{node, side}.key())) {
                heads[node] = CellRef();
            }
        }
    }
}

/// A block behind a delay reads these streams late, so their present is written down now.
void VoiceStreams::record_inputs() {
    for (CellRef& cell : input_streams_) {
        cell->force();
        cell = cell->next;
    }
}

std::array<Sample, 2> VoiceStreams::next() {
    made_for_this_sample_ = 0;
    record_inputs();
    std::array<Sample, 2> frame{};
    try {
        for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
            frame.at(channel) = channels_[channel].pop();
        }
    } catch (const Unproductive&) {
        const std::vector loop{network()[last_stepped_].origin};
        if (network().find(Op::drop) != nullptr || network().find(Op::filter) != nullptr) {
            fail_noncausal_loop(loop);
        }
        throw ProgramError(describe_loop(loop));
    }
    if (is_time_to_collect(++time) && !network().endless_at) {
        collect_garbage();
    }
    return frame;
}

/// Forgets the heads that no block can still connect to, and cuts the loops that nothing reads.
/// Either would keep the whole past of a stream.
void VoiceStreams::collect_garbage() {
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
    for (const CellRef& stream : input_streams_) {
        keep(stream);
    }
    while (!blocks_left.empty() || !wires_left.empty()) {
        if (!blocks_left.empty()) {
            const LazyBlock& block = *blocks_left.back();
            blocks_left.pop_back();
            for (std::size_t n = 0; n < block.sources.size(); ++n) {
                if (n < block.unconnected_.size() && block.unconnected_[n]) {
                    wires_left.push_back(block.wire_of(n));
                } else {
                    keep(block.sources[n]);
                }
            }
            continue;
        }
        const Wire wire = wires_left.back();
        wires_left.pop_back();
        if (!wanted.insert(wire.key()).second) {
            continue;
        }
        if (has_stream(wire)) {
            keep(stream_of(wire));
            continue;
        }
        for (std::size_t n = 0; n < plan_.count_sources(wire); ++n) {
            wires_left.push_back(plan_.source_of(wire, n));
        }
    }
    forget_heads_except(wanted);
    std::vector<std::vector<CellRef>> cut; // freed only after the loop, as that changes `blocks_`
    for (LazyBlock* block : blocks_) {
        if (!live.contains(block)) {
            cut.push_back(std::exchange(block->sources, {}));
        }
    }
}

} // namespace rondo
