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
    const std::vector<bool> is_reached =
        reached_from(circuit.edges([&](const Unit& unit, std::size_t) {
            return is_arithmetic_or_previous(unit) && unit.rate >= moving;
        }),
                     std::move(taps));
    std::vector<UnitId> units;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (is_reached[id]) {
            units.push_back(id);
        }
    }
    return units;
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
    std::ranges::copy_if(taps, std::back_inserter(cut_taps_),
                         [&](UnitId id) { return circuit[id].is_cut; });
    in_any_length_ = in_lengths_of(circuit, taps, Rate::control);
    in_cut_lengths_ = in_lengths_of(circuit, cut_taps_, Rate::audio);
    std::ranges::copy_if(in_cut_lengths_, std::back_inserter(length_delays_), [&](UnitId id) {
        return circuit[id].kind == Kind::previous && circuit[id].rate == Rate::audio;
    });
    next_.resize(length_delays_.size());
}

void DelayBounds::bound(UnitId id, std::span<const double> values, Rate moving) {
    const Unit& unit = plan_.circuit[id];
    const auto operand = [&](std::size_t n) {
        return n < unit.operands.size() ? ranges_[unit.operands[n]] : Range{};
    };
    if (unit.rate < moving) {
        ranges_[id] = std::isnan(values[id]) ? Range{} : Range{values[id], values[id]};
    } else if (unit.kind == Kind::arithmetic) {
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

/// After a bend, a length such as `smooth 0.1 (sr/freq)` only glides to its target. So its state is
/// stepped for two samples and then widened to take in 0. If induction fails, static ranges serve.
std::size_t DelayBounds::longest_sub_block(std::span<const double> values) {
    for (const UnitId id : length_delays_) {
        ranges_[id] = std::isnan(values[id]) ? Range{} : Range{values[id], values[id]};
    }
    const auto step = [&](auto widen) {
        std::ranges::transform(length_delays_, next_.begin(),
                               [&](UnitId id) { return widen(ranges_[id], next_range(id)); });
        for (std::size_t n = 0; n < next_.size(); ++n) {
            ranges_[length_delays_[n]] = next_[n];
        }
        return bound_lengths(values);
    };
    double longest = bound_lengths(values);
    if (!length_delays_.empty()) {
        longest = std::min(longest, step([](Range, Range next) { return next; }));
        longest = std::min(longest, step([](Range now, Range next) {
                               return now == next ? now : hull(hull(now, next), {0, 0});
                           }));
        const auto holds = [&](UnitId id) {
            return hull(ranges_[id], next_range(id)) == ranges_[id];
        };
        if (!std::ranges::all_of(length_delays_, holds)) {
            for (const UnitId id : length_delays_) {
                ranges_[id] = plan_.circuit[id].range;
            }
            longest = bound_lengths(values);
        }
    }
    const auto frames = static_cast<std::size_t>(longest);
    return frames < plan_.schedule.width ? frames : frames - frames % plan_.schedule.width;
}

double DelayBounds::bound_lengths(std::span<const double> values) {
    for (const UnitId id : in_cut_lengths_) {
        const Unit& unit = plan_.circuit[id];
        if (unit.kind != Kind::previous || unit.rate < Rate::audio) {
            bound(id, values, Rate::audio);
        }
    }
    const Schedule& schedule = plan_.schedule;
    auto longest = static_cast<double>(plan_.max_sub_block);
    for (const UnitId id : cut_taps_) {
        const Unit& tap = plan_.circuit[id];
        const double shortest =
            std::max(tap.lengths.lowest, ranges_[tap.operands[0]].lowest + tap.value);
        // Within a stage, each vector is written before the next is read.
        const bool keeps_up = schedule.stage_of[id] == schedule.stage_of[tap.operands[1]] &&
                              shortest >= static_cast<double>(schedule.width);
        longest = keeps_up ? longest : std::min(longest, shortest);
    }
    return longest;
}

} // namespace rondo::native
