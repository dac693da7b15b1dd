// The machine code only notices that a voice has blown up. To find the equation where that began,
// an interpreter replays the block from the group's checkpoint.
#pragma once

#include "native/runtime/voice_group.hpp"

#include <optional>

namespace rondo::native {

struct TracedFault {
    std::size_t frame = 0;
    NodeId node = 0;
    double value = 0; // of the output
};

/// The block that was run last.
struct PastBlock {
    std::span<const double> input;
    std::uint64_t clock = 0;
    std::size_t frames = 0;
};

/// Only the constructor allocates.
class FaultTracer {
public:
    explicit FaultTracer(const Plan& plan);

    /// The voice's first output that is NaN or louder than `loudest`.
    std::optional<TracedFault> trace(const VoiceGroup& group, std::size_t lane,
                                     const PastBlock& block, double loudest);

private:
    void rewind(const VoiceGroup& group, std::size_t lane);
    void read_tap(UnitId id, const Ring& ring, std::uint64_t clock, double time);
    void compute(UnitId id, const VoiceInputs& inputs);
    void shift_delays();
    [[nodiscard]] NodeId cause_of(UnitId id) const;
    [[nodiscard]] NodeId source_of_loudness(UnitId output) const;

    const Plan& plan_;
    const Circuit& circuit_;
    std::vector<double> values_;
    std::vector<NodeId> causes_; // where a value that is not finite began
    std::vector<std::pair<double, NodeId>> shifted_;
    std::vector<double> state_; // as in a lane's slots; only the lags' is read
};

} // namespace rondo::native
