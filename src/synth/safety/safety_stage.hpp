// The last thing before the loudspeaker: no sample gets past it that is not finite or is over
// full scale, and no lasting DC.
#pragma once

#include "synth/safety/dc_remover.hpp"
#include "synth/safety/limiter.hpp"

namespace rondo {

/// A sound within full scale that has no lasting DC is not changed at all.
class SafetyStage {
public:
    SafetyStage(double rate, int channels);

    /// In place. A sample that is not finite becomes 0.
    void process(OutputChannels samples, std::size_t frames);

    /// Whether it has ever had to turn the sound down.
    [[nodiscard]] bool has_limited() const { return limiter_.has_limited(); }

private:
    std::size_t channels_;
    std::array<DcRemover, 2> dc_removers_;
    Limiter limiter_;
};

} // namespace rondo
