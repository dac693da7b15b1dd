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
    void update(std::span<double> values, const VoiceInputs& inputs) const;

private:
    const Plan& plan_;
    std::vector<UnitId> at_start_;
    std::vector<UnitId> changing_;
};

} // namespace rondo::native
