#include "native/runtime/delay_bounds.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// The machine code's `sin` and the like may differ from the C library's in the last bits.
Range with_margin(const Unit& unit, const Range& range) {
    constexpr double margin = 1e-14;
    if (unit.arithmetic < Arithmetic::sin || unit.arithmetic > Arithmetic::log) {
        return range;
    }
    return {range.lowest * (range.lowest > 0 ? 1 - margin : 1 + margin),
            range.highest * (range.highest > 0 ? 1 + margin : 1 - margin)};
}

bool is_bounded(const Range& range) {
    return std::isfinite(range.lowest) && std::isfinite(range.highest);
}

/// In order: the taps' lengths, and what they are made from, down to what does not move.
std::vector<UnitId> in_lengths_of(const Circuit& circuit, std::vector<UnitId> taps, Rate moving) {
    for (UnitId& id : taps) {
        id = circuit[id].operands[0];
    }
    return marked_units(reached_from(circuit.edges([&](const Unit& unit, std::size_t) {
        return unit.kind == Kind::arithmetic && unit.rate >= moving;
    }),
                                     std::move(taps)));
}

} // namespace

DelayBounds::DelayBounds(const Plan& plan)
    : plan_(plan), ranges_(plan.circuit.size()), may_be_nan_(plan.circuit.size()),
      longest_taps_(plan.lines.size()) {
    const Circuit& circuit = plan.circuit;
    std::vector<UnitId> taps;
    for (const Line& line : plan.lines) {
        taps.insert(taps.end(), line.taps.begin(), line.taps.end());
    }
    std::ranges::copy_if(taps, std::back_inserter(cut_taps_), [&](UnitId id) {
        return circuit[id].is_cut && !std::ranges::binary_search(plan.schedule.swept_taps, id);
    });
    in_any_length_ = in_lengths_of(circuit, taps, Rate::control);
    in_cut_lengths_ = in_lengths_of(circuit, cut_taps_, Rate::audio);
}

void DelayBounds::bound(UnitId id, std::span<const double> values, Rate moving) {
    const Unit& unit = plan_.circuit[id];
    const auto operand = [&](std::size_t n) {
        return n < unit.operands.size() ? ranges_[unit.operands[n]] : Range{};
    };
    if (unit.rate < moving && !unit.is_ramped) {
        ranges_[id] = std::isnan(values[id]) ? Range{} : Range{values[id], values[id]};
    } else if (unit.kind == Kind::arithmetic && !unit.is_ramped) {
        ranges_[id] =
            with_margin(unit, range_of(unit.arithmetic, operand(0), operand(1), operand(2)));
    } else {
        ranges_[id] = unit.range;
    }
}

void DelayBounds::bound_for_note(UnitId id, std::span<const double> values) {
    using enum Arithmetic;
    bound(id, values, Rate::control);
    const Unit& unit = plan_.circuit[id];
    const std::vector<UnitId>& in = unit.operands;
    const auto is_nan_possible = [&](UnitId operand) -> bool { return may_be_nan_[operand]; };
    Range& range = ranges_[id];
    if (unit.rate < Rate::control) {
        may_be_nan_[id] = std::isnan(values[id]);
    } else if (unit.kind != Kind::arithmetic) {
        may_be_nan_[id] = !in.empty() || unit.kind == Kind::input;
        range = may_be_nan_[id] ? Range{} : range;
    } else if (unit.is(min) || unit.is(max)) {
        range = is_nan_possible(in[0]) ? hull(range, ranges_[in[1]]) : range;
        may_be_nan_[id] = is_nan_possible(in[1]);
    } else {
        if (std::ranges::any_of(in, is_nan_possible) && unit.arithmetic >= power) {
            range = unit.is(power)    ? hull(range, {1, 1})
                    : unit.is(select) ? hull(ranges_[in[1]], ranges_[in[2]])
                                      : Range{0, 1};
        }
        const bool needs_sign = unit.is(sqrt) || unit.is(log);
        may_be_nan_[id] = !is_bounded(range) || (needs_sign && ranges_[in[0]].lowest < 0) ||
                          std::ranges::any_of(in, [&](UnitId operand) {
                              return is_nan_possible(operand) || !is_bounded(ranges_[operand]);
                          });
    }
}

std::span<const double> DelayBounds::longest_taps(std::span<const double> values) {
    for (const UnitId id : in_any_length_) {
        bound_for_note(id, values);
    }
    std::ranges::transform(plan_.lines, longest_taps_.begin(), [&](const Line& line) {
        double longest = 0;
        for (const UnitId id : line.taps) {
            const Unit& tap = plan_.circuit[id];
            longest = std::max(longest, std::min(tap.lengths.highest,
                                                 ranges_[tap.operands[0]].highest + tap.value));
        }
        return longest;
    });
    return longest_taps_;
}

std::size_t DelayBounds::longest_sub_block(std::span<const double> values) {
    for (const UnitId id : in_cut_lengths_) {
        bound(id, values, Rate::audio);
    }
    std::size_t longest = plan_.max_sub_block;
    for (const UnitId id : cut_taps_) {
        const Unit& tap = plan_.circuit[id];
        longest =
            std::min(longest, plan_.sub_block_for(id, ranges_[tap.operands[0]].lowest + tap.value));
    }
    return longest;
}

} // namespace rondo::native
