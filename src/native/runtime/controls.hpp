// Control-rate units, such as `sr/freq`, are computed in C++ when a note starts or an input moves.
#pragma once

#include "native/ir/interpreter.hpp"
#include "native/ir/plan.hpp"

namespace rondo::native {

class Controls {
public:
    explicit Controls(const Plan& plan);

    /// `values` is by unit. With `keeps_held`, what was fixed at the note's start stays as it is.
    void start(std::span<double> values, const VoiceInputs& inputs, bool keeps_held = false) const;
    /// Computes only what the inputs that have changed reach. True if a stepping unit changed.
    bool update(std::span<double> values, const VoiceInputs& inputs) const;

private:
    /// A bit for each input. With more than 64, some share a bit, and are recomputed together.
    using InputMask = std::uint64_t;

    /// A unit's copy, which is smaller and so quicker to run through.
    struct Step {
        InputMask inputs = 0;
        UnitId unit = 0;
        std::array<UnitId, 3> operands{};
        std::optional<Arithmetic> arithmetic{};
        bool is_stepping = false;
    };

    const Circuit& circuit_;
    std::vector<UnitId> at_start_;
    std::vector<Step> inputs_;
    std::vector<Step> steps_;
};

} // namespace rondo::native
