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

    [[nodiscard]] const Plan& plan() const { return plan_; }

    /// `values` has a place for each unit.
    void start(std::span<double> values, const Outside& outside) const;
    /// As `start`, but what was held at the note's first sample stays as it is.
    void resume(std::span<double> values, const Outside& outside) const;
    void update(std::span<double> values, const Outside& outside) const;

    /// The most frames that can run at once before a cut tap would overtake its line, until a
    /// control changes. `values` also holds the state of the `previous` units.
    std::size_t longest_stretch(std::span<const double> values);

private:
    /// Bounds the lengths for one sample, from the ranges of their delays. Gives the stretch.
    double bound_lengths(std::span<const double> values);
    [[nodiscard]] Range next_range(UnitId delay) const {
        return ranges_[plan_.circuit[delay].operands[1]];
    }

    const Plan& plan_;
    std::vector<UnitId> at_start_;
    std::vector<UnitId> changing_;
    std::vector<UnitId> cut_taps_;
    std::vector<UnitId> in_lengths_;    // what the cut taps' lengths are made from, in order
    std::vector<UnitId> length_delays_; // the `previous` units among them
    std::vector<Range> ranges_;
    std::vector<Range> next_;
};

} // namespace rondo::native
