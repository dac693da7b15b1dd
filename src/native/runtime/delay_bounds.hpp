// Bounds a voice's delay lengths by interval arithmetic, to size its rings and its sub-blocks.
#pragma once

#include "native/ir/plan.hpp"

#include <span>

namespace rondo::native {

/// Only the constructor allocates. `values` has a place for each unit.
class DelayBounds {
public:
    explicit DelayBounds(const Plan& plan);

    /// The most frames that can run at once before a cut tap would read unwritten samples. It holds
    /// until a control changes that is not ramped. The swept taps are left to be measured.
    std::size_t longest_sub_block(std::span<const double> values);

    /// By line, its longest tap for as long as the note lasts. Valid until the next call.
    std::span<const double> longest_taps(std::span<const double> values);

private:
    /// Finds a unit's range. One that changes less often than `moving` is taken at its value.
    void bound(UnitId id, std::span<const double> values, Rate moving);
    /// Also allows for NaN, which `min`, `max`, a comparison or a choice can turn into a number.
    void bound_for_note(UnitId id, std::span<const double> values);

    const Plan& plan_;
    std::vector<UnitId> cut_taps_;
    std::vector<UnitId> in_cut_lengths_; // what their lengths are made from, in order
    std::vector<UnitId> in_any_length_;
    std::vector<Range> ranges_;
    std::vector<bool> may_be_nan_;
    std::vector<double> longest_taps_;
};

} // namespace rondo::native
