#include "native/controls.hpp"

#include "signal/noise.hpp"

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

} // namespace

double value_of(const Unit& unit, std::span<const double> values, const Outside& outside) {
    const auto operand = [&](std::size_t n) {
        return n < unit.operands.size() ? values[unit.operands[n]] : 0;
    };
    switch (unit.kind) {
    case Kind::knob:
        return outside.knobs[static_cast<std::size_t>(unit.value)];
    case Kind::freq:
        return outside.freq;
    case Kind::velocity:
        return outside.velocity;
    case Kind::gate:
        return outside.gate;
    case Kind::controller:
        return outside.controllers.at(static_cast<std::size_t>(unit.value));
    case Kind::input:
        return outside.input.at(static_cast<std::size_t>(unit.value));
    case Kind::noise_start:
        return noise_start(outside.noise_seed, unit.value);
    case Kind::hash:
        return noise_at(operand(0));
    case Kind::arithmetic:
        return compute(unit.arithmetic, operand(0), operand(1), operand(2));
    case Kind::fused:
        return operand(0) * operand(1) + operand(2);
    case Kind::line:
    case Kind::output:
        return operand(0);
    default:
        return unit.value;
    }
}

Controls::Controls(const Plan& plan) : plan_(plan), ranges_(plan.circuit.size()) {
    const Circuit& circuit = plan.circuit;
    std::vector<UnitId> lengths;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].rate < Rate::audio) {
            at_start_.push_back(id);
        }
        if (circuit[id].rate == Rate::control) {
            changing_.push_back(id);
        }
        if (circuit[id].is_cut) {
            cut_taps_.push_back(id);
            lengths.push_back(circuit[id].operands[0]);
        }
    }
    const std::vector<bool> is_in_length =
        reached_from(circuit.needs([](const Unit& unit, std::size_t) {
            return is_plain(unit) && unit.rate == Rate::audio;
        }),
                     lengths);
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (is_in_length[id]) {
            in_lengths_.push_back(id);
            if (circuit[id].kind == Kind::previous && circuit[id].rate == Rate::audio) {
                length_delays_.push_back(id);
            }
        }
    }
    next_.resize(length_delays_.size());
}

void Controls::start(std::span<double> values, const Outside& outside) const {
    for (const UnitId id : at_start_) {
        values[id] = value_of(plan_.circuit[id], values, outside);
    }
}

void Controls::resume(std::span<double> values, const Outside& outside) const {
    for (const UnitId id : at_start_) {
        if (!plan_.circuit[id].is_held) {
            values[id] = value_of(plan_.circuit[id], values, outside);
        }
    }
}

void Controls::update(std::span<double> values, const Outside& outside) const {
    for (const UnitId id : changing_) {
        values[id] = value_of(plan_.circuit[id], values, outside);
    }
}

/// After a jump, a smoothed length only glides towards its goal. So two samples are followed as
/// they are, and then the delays are taken to shrink towards 0, if that proves itself by induction.
std::size_t Controls::longest_stretch(std::span<const double> values) {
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

double Controls::bound_lengths(std::span<const double> values) {
    for (const UnitId id : in_lengths_) {
        const Unit& unit = plan_.circuit[id];
        const auto operand = [&](std::size_t n) {
            return n < unit.operands.size() ? ranges_[unit.operands[n]] : Range{};
        };
        if (unit.rate < Rate::audio) {
            ranges_[id] = std::isnan(values[id]) ? Range{} : Range{values[id], values[id]};
        } else if (unit.kind == Kind::arithmetic) {
            ranges_[id] =
                with_margin(unit, range_of(unit.arithmetic, operand(0), operand(1), operand(2)));
        } else if (unit.kind != Kind::previous) {
            ranges_[id] = unit.range;
        }
    }
    const Schedule& schedule = plan_.schedule;
    auto longest = static_cast<double>(plan_.stretch);
    for (const UnitId id : cut_taps_) {
        const Unit& tap = plan_.circuit[id];
        const double shortest = std::max(tap.lengths.lowest, ranges_[tap.operands[0]].lowest);
        // Within a stage, each vector is written before the next is read.
        const bool keeps_up = schedule.stage_of[id] == schedule.stage_of[tap.operands[1]] &&
                              shortest >= static_cast<double>(schedule.width);
        longest = keeps_up ? longest : std::min(longest, shortest);
    }
    return longest;
}

} // namespace rondo::native
