#include "native/group.hpp"

#include "native/calm.hpp"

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
    : voices(plan.schedule.lanes), slots(plan.slots * voices.size()), plan_(&plan),
      remembered_(plan.state_slots * voices.size()) {}

Ring Group::ring(UnitId line, std::size_t lane) const {
    const std::size_t first = plan_->slot_of[line];
    return {std::bit_cast<double*>(slot(first, lane)),
            std::bit_cast<std::uint64_t>(slot(first + 1, lane))};
}

void Group::prepare(Controls& controls, Controls* calm, std::uint64_t clock,
                    const std::array<double, 2>& input) {
    has_changed = false;
    sounding_lanes = ending_lanes = 0;
    is_calm = calm != nullptr;
    stretch = plan_->stretch;
    std::size_t calm_stretch = stretch;
    for (std::size_t lane = 0; lane < voices.size(); ++lane) {
        Voice& voice = voices[lane];
        if (voice.state == Voice::State::silent) {
            continue;
        }
        if (voice.state == Voice::State::starting) {
            voice.outside.input = input;
            controls.start(voice.values, voice.outside);
            begin_note(lane, clock);
        } else if (voice.has_changed) {
            controls.update(voice.values, voice.outside);
        }
        if (std::exchange(voice.has_changed, false)) {
            for (const UnitId id : plan_->controls) {
                slot(plan_->slot_of[id], lane) = voice.values[id];
            }
            recall_delays(lane);
            voice.stretch = controls.longest_stretch(voice.values);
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

void Group::try_calm(Controls& calm, std::size_t lane) {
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

void Group::begin_note(std::size_t lane, std::uint64_t clock) {
    Voice& voice = voices[lane];
    voice.state = Voice::State::sounding;
    slot(FixedSlot::birth, lane) = static_cast<double>(clock);
    for (const UnitId id : plan_->delays) {
        slot(plan_->slot_of[id], lane) = voice.values[plan_->circuit[id].operands[0]];
    }
    for (const UnitId id : plan_->lags) {
        std::fill_n(&slot(plan_->slot_of[id], lane), plan_->schedule.width, 0.0);
    }
    for (const Line& line : plan_->lines) {
        begin_line(line, lane, clock);
    }
}

/// A line whose taps hold still for the note takes only the memory, and the cache, that they need.
double Group::longest_tap(const Line& line, std::size_t lane) const {
    const Circuit& circuit = plan_->circuit;
    double longest = 0;
    for (const UnitId tap : line.taps) {
        const UnitId length = circuit[tap].operands[0];
        longest =
            std::max(longest, circuit[length].rate <= Rate::note ? voices[lane].values[length]
                                                                 : circuit[tap].lengths.highest);
    }
    return longest;
}

void Group::begin_line(const Line& line, std::size_t lane, std::uint64_t clock) {
    const Circuit& circuit = plan_->circuit;
    Voice& voice = voices[lane];
    const Ring ring{&voice.line_memory[line.offset], plan_->ring_size(longest_tap(line, lane)) - 1};
    slot(plan_->slot_of[line.unit], lane) = std::bit_cast<double>(ring.start);
    slot(plan_->slot_of[line.unit] + 1, lane) = std::bit_cast<double>(ring.mask);

    const auto history = std::span(circuit[line.unit].operands).subspan(1);
    for (std::size_t n = 0; n < history.size(); ++n) {
        ring.at(clock - history.size() + n) = voice.values[history[n]];
    }
    ring.repeat_start(plan_->schedule.width);
}

void Group::take_over(std::size_t lane, const Group& old, std::size_t old_lane,
                      const Takeover& takeover, const Controls& controls, std::uint64_t clock) {
    Voice& voice = voices[lane];
    controls.start(voice.values, voice.outside);
    for (const auto& [id, old_id] : takeover.held) {
        const Range& range = plan_->circuit[id].range;
        voice.values[id] =
            std::clamp(old.voices[old_lane].values[old_id], range.lowest, range.highest);
    }
    controls.resume(voice.values, voice.outside);
    const auto birth = static_cast<std::uint64_t>(old.slot(FixedSlot::birth, old_lane));
    begin_note(lane, birth);
    for (const UnitId id : plan_->delays) {
        if (const std::optional<UnitId> old_id = takeover.state_from[id]) {
            slot(plan_->slot_of[id], lane) = old.slot(old.plan_->slot_of[*old_id], old_lane);
        }
    }
    for (const Line& line : plan_->lines) {
        const std::optional<UnitId> old_id = takeover.state_from[line.unit];
        const Ring from = old_id ? old.ring(*old_id, old_lane) : Ring{};
        const std::uint64_t wanted =
            std::min(clock - birth, static_cast<std::uint64_t>(longest_tap(line, lane)));
        const std::uint64_t kept =
            old_id ? std::min(wanted, from.mask + 1 - old.plan_->schedule.width) : 0;
        const Ring to = ring(line.unit, lane);
        copy_samples({}, to, clock - wanted, wanted - kept);
        copy_samples(from, to, clock - kept, kept);
        to.repeat_start(plan_->schedule.width);
    }
}

void Group::remember_delays() {
    std::copy_n(slots.data() + FixedSlot::count * voices.size(), remembered_.size(),
                remembered_.begin());
}

} // namespace rondo::native
