// The units that hold still for a note, or until a knob or the note moves. They are computed in
// C++, by the same functions as in the lazy engine.
#pragma once

#include "language/knob.hpp"
#include "native/plan.hpp"

#include <span>

namespace rondo::native {

/// What reaches a voice from outside.
struct Outside {
    double freq = 0;
    double velocity = 0;
    double gate = 1;
    std::uint64_t noise_seed = 0;
    std::span<const double> knobs{};
    std::array<double, 2> input{};
    Controllers controllers{};
};

/// A unit that remembers nothing, from the `values` of those before it.
double value_of(const Unit& unit, std::span<const double> values, const Outside& outside);

class Controls {
public:
    explicit Controls(const Plan& plan);

    /// `values` has a place for each unit.
    void start(std::span<double> values, const Outside& outside) const;
    /// As `start`, but what was held at the note's first sample stays as it is.
    void resume(std::span<double> values, const Outside& outside) const;
    void update(std::span<double> values, const Outside& outside) const;

private:
    const Plan& plan_;
    std::vector<UnitId> at_start_;
    std::vector<UnitId> changing_;
};

} // namespace rondo::native
