#include "native/runtime/group.hpp"

#include "native/passes/calm.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace rondo::native {

namespace {

/// From no ring, it writes zeros.
void copy_samples(const Ring& from, const Ring& to, std::uint64_t clock, std::uint64_t count) {
    while (count > 0) {
        std::uint64_t run = std::min(count, to.room_at(clock));
        if (from.start == nullptr) {
            std::fill_n(&to.at(clock), run, 0.0);
        } else {
            run = std::min(run, from.room_at(clock));
            std::copy_n(&from.at(clock), run, &to.at(clock));
        }
        clock += run;
        count -= run;
    }
}

} // namespace

Group::Group(const Plan& plan)
    : voices(plan.schedule.lanes), slots(plan.slots * voices.size(), 0.0), plan_(&plan),
      remembered_(plan.state_slots * voices.size()) {}

Ring Group::ring(UnitId line, std::size_t lane) const {
    const std::size_t first = plan_->slot_of[line];
    return {std::bit_cast<double*>(slot(first, lane)),
            std::bit_cast<std::uint64_t>(slot(first + 1, lane))};
}

void Group::prepare(const Controls& controls, Reach& reach, Reach* calm, std::uint64_t clock,
                    const std::array<double, 2>& input) {
    has_changed = false;
    sounding_lanes = ending_lanes = 0;
    is_calm = calm != nullptr;
    stretch = plan_->stretch;
    std::size_t calm_stretch = stretch;
    for (std::size_t lane = 0; lane < voices.size(); ++lane) {
        Voice& voice = voices[lane];
        if (voice.state == Voice::State::silent) {
            if (std::exchange(voice.has_changed, false) && plan_->clears_silent_lanes) {
                for (std::size_t row = FixedSlot::count; row < plan_->slots; ++row) {
                    slot(row, lane) = 0;
                }
            }
            continue;
        }
        if (voice.state == Voice::State::starting) {
            voice.outside.input = input;
            controls.start(voice.values, voice.outside);
            begin_note(lane, reach.longest_taps(voice.values), clock);
        } else if (voice.has_changed) {
            controls.update(voice.values, voice.outside);
        }
        if (std::exchange(voice.has_changed, false)) {
            for (const UnitId id : plan_->controls) {
                slot(plan_->slot_of[id], lane) = voice.values[id];
            }
            recall_delays(lane);
            voice.stretch = reach.longest_stretch(voice.values);
            voice.is_calm = false;
        }
        if (calm != nullptr && !voice.is_calm) {
            try_calm(*calm, lane);
        }
        sounding_lanes |= std::uint64_t{1} << lane;
        ending_lanes |= std::uint64_t{voice.is_ending()} << lane;
        is_calm = is_calm && voice.is_calm;
        stretch = std::min(stretch, voice.stretch);
        calm_stretch = std::min(calm_stretch, voice.calm_stretch);
    }
    stretch = is_calm ? calm_stretch : stretch;
}

void Group::recall_delays(std::size_t lane) {
    for (const UnitId id : plan_->delays) {
        voices[lane].values[id] = slot(plan_->slot_of[id], lane);
    }
}

void Group::try_calm(Reach& calm, std::size_t lane) {
    const Plan& plan = calm.plan();
    Voice& voice = voices[lane];
    recall_delays(lane);
    voice.is_calm = is_at_rest(plan.circuit, plan.calm_units, voice.values);
    if (voice.is_calm) {
        for (const UnitId id : plan.controls) {
            slot(plan.slot_of[id], lane) = voice.values[id];
        }
        voice.calm_stretch = calm.longest_stretch(voice.values);
    }
}

void Group::begin_note(std::size_t lane, std::span<const double> longest_taps,
                       std::uint64_t clock) {
    Voice& voice = voices[lane];
    voice.state = Voice::State::sounding;
    slot(FixedSlot::birth, lane) = static_cast<double>(clock);
    for (const UnitId id : plan_->delays) {
        slot(plan_->slot_of[id], lane) = voice.values[plan_->circuit[id].operands[0]];
    }
    for (const UnitId id : plan_->lags) {
        std::fill_n(&slot(plan_->slot_of[id], lane), plan_->schedule.width, 0.0);
    }
    for (std::size_t n = 0; n < plan_->lines.size(); ++n) {
        begin_line(n, lane, longest_taps[n], clock);
    }
}

/// A ring takes only the memory, and the cache, that this note can need.
void Group::begin_line(std::size_t number, std::size_t lane, double longest_tap,
                       std::uint64_t clock) {
    const Circuit& circuit = plan_->circuit;
    Voice& voice = voices[lane];
    const Line& line = plan_->lines[number];
    const Ring ring{&voice.line_memory[line.offset], plan_->ring_size(longest_tap) - 1};
    if (std::size_t& size = voice.initialised[number]; size <= ring.mask) {
        std::fill(ring.start + size, ring.start + ring.mask + 1, 0.0);
        size = ring.mask + 1;
    }
    young_until = std::max(young_until, clock + static_cast<std::uint64_t>(longest_tap));
    slot(plan_->slot_of[line.unit], lane) = std::bit_cast<double>(ring.start);
    slot(plan_->slot_of[line.unit] + 1, lane) = std::bit_cast<double>(ring.mask);

    const auto history = std::span(circuit[line.unit].operands).subspan(1);
    for (std::size_t n = 0; n < history.size(); ++n) {
        ring.at(clock - history.size() + n) = voice.values[history[n]];
    }
    ring.repeat_start(plan_->schedule.width);
}

void Group::migrate_from(std::size_t lane, const Group& old, std::size_t old_lane,
                         const Takeover& takeover, const Controls& controls, Reach& reach,
                         std::uint64_t clock) {
    Voice& voice = voices[lane];
    controls.start(voice.values, voice.outside);
    for (const auto& [id, old_id] : takeover.held) {
        const Range& range = plan_->circuit[id].range;
        voice.values[id] =
            std::clamp(old.voices[old_lane].values[old_id], range.lowest, range.highest);
    }
    controls.resume(voice.values, voice.outside);
    const auto birth = static_cast<std::uint64_t>(old.slot(FixedSlot::birth, old_lane));
    const std::span<const double> longest_taps = reach.longest_taps(voice.values);
    begin_note(lane, longest_taps, birth);
    for (const UnitId id : plan_->delays) {
        if (const std::optional<UnitId> old_id = takeover.state_from[id]) {
            slot(plan_->slot_of[id], lane) = old.slot(old.plan_->slot_of[*old_id], old_lane);
        }
    }
    for (std::size_t n = 0; n < plan_->lines.size(); ++n) {
        const Line& line = plan_->lines[n];
        const std::optional<UnitId> old_id = takeover.state_from[line.unit];
        const Ring from = old_id ? old.ring(*old_id, old_lane) : Ring{};
        const std::uint64_t wanted =
            std::min(clock - birth, static_cast<std::uint64_t>(longest_taps[n]));
        const std::uint64_t kept =
            old_id ? std::min(wanted, from.mask + 1 - old.plan_->schedule.width) : 0;
        const Ring to = ring(line.unit, lane);
        copy_samples({}, to, clock - wanted, wanted - kept);
        copy_samples(from, to, clock - kept, kept);
        to.repeat_start(plan_->schedule.width);
    }
}

void Group::clear_past(const Plan& running, std::uint64_t clock, std::size_t frames) {
    const Circuit& circuit = running.circuit;
    for (std::uint64_t left = sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        const double age = static_cast<double>(clock) - slot(FixedSlot::birth, lane);
        for (const UnitId id : running.steady_taps) {
            const Unit& tap = circuit[id];
            const double length = voices[lane].values[tap.operands[0]] + tap.value;
            if (age < length) {
                const Ring to = ring(tap.operands[1], lane);
                copy_samples({}, to, clock - static_cast<std::uint64_t>(length),
                             std::min(frames, static_cast<std::size_t>(length - age)));
                to.repeat_start(running.schedule.width);
            }
        }
    }
}

void Group::remember_delays() {
    std::copy_n(slots.data() + FixedSlot::count * voices.size(), remembered_.size(),
                remembered_.begin());
}

} // namespace rondo::native
