// One voice of the lazy engine: the memoised streams of a plan, each made when first needed.
#pragma once

#include "signal/lazy/lazy_plan.hpp"
#include "signal/lazy/memory_limit.hpp"
#include "signal/voices.hpp"
#include "stream/stream.hpp"

#include <bitset>
#include <unordered_set>

namespace rondo {

struct Sample {
    double value = 0;
    NodeId cause = 0; // if the value is not finite, the node where that began
};

class VoiceStreams;

/// The producer of one wire's stream. It connects to each operand when it first reads it.
class LazyBlock : public Producer {
public:
    LazyBlock(VoiceStreams& streams, Wire wire);
    ~LazyBlock() override;

    Cell* step(Cell& target) final;

protected:
    virtual Cell* produce(Cell& target) = 0;

    /// Goes on as the producer of another wire.
    void rebind(Wire wire);
    /// Null once the operand's next sample can be read.
    Cell* await(std::size_t operand) {
        if (!sources[operand]) {
            connect(operand);
        }
        return sources[operand]->ready() ? nullptr : sources[operand].get();
    }
    Sample take(std::size_t operand) {
        const Sample sample = ValueCell<Sample>::value_of(sources[operand]);
        sources[operand] = sources[operand]->next;
        return sample;
    }
    /// The operand will not be read again.
    void disconnect(std::size_t operand);
    [[nodiscard]] Wire wire_of(std::size_t operand) const;
    /// An operand that is a constant needs no stream.
    [[nodiscard]] std::optional<Sample> constant_at(std::size_t operand) const;
    static Cell* yield(Cell& target, Sample sample) {
        return ValueCell<Sample>::yield(target, sample);
    }

    VoiceStreams& streams_;
    Wire wire_;
    const Node* node_ = nullptr;

private:
    friend class VoiceStreams;

    void connect(std::size_t operand);
    void note_connected(std::size_t operand);

    // Only a formula has more operands, and it connects to them all for its first sample.
    std::bitset<3> unconnected_;
    std::size_t place_ = 0; // in `VoiceStreams::blocks_`
};

std::unique_ptr<LazyBlock> make_lazy_block(VoiceStreams& streams, Wire wire);
/// For a lookup or a convolution.
std::unique_ptr<LazyBlock> make_table_block(VoiceStreams& streams, Wire wire);

class VoiceStreams {
public:
    VoiceStreams(LazyPlan& plan, MemoryLimit& memory, const VoiceInputs& start);
    VoiceStreams(const VoiceStreams&) = delete;
    VoiceStreams& operator=(const VoiceStreams&) = delete;
    ~VoiceStreams();

    /// The next sample of each channel. Throws ProgramError.
    std::array<Sample, 2> next();

    [[nodiscard]] bool has_stream(Wire wire) const;
    [[nodiscard]] const Network& network() const { return plan_.network(); }
    [[nodiscard]] LazyPlan& plan() const { return plan_; }

    VoiceInputs inputs; // as they are at sample `time`
    std::size_t time = 0;

private:
    friend class LazyBlock;

    CellRef stream_of(Wire wire);
    void forget_heads_except(const std::unordered_set<std::uint64_t>& wanted);
    void record_inputs();
    void collect_garbage();

    LazyPlan& plan_;
    MemoryLimit& memory_;
    std::vector<LazyBlock*> blocks_;
    std::array<std::vector<CellRef>, 3> heads_; // by side, then by node
    std::vector<CellRef> input_streams_;
    std::vector<Stream<Sample>> channels_;
    NodeId last_stepped_ = 0;
    std::size_t made_for_this_sample_ = 0;
};

} // namespace rondo
