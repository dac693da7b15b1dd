#include "native/runtime/voice_group.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace rondo::native {
namespace {

/// If `from` is null, this writes zeros.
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

VoiceGroup::VoiceGroup(const Plan& plan)
    : voices(plan.schedule.lanes), slots(plan.slot_count * voices.size(), 0.0), plan_(&plan),
      checkpoint_((1 + plan.state_slot_count) * voices.size()) {}

Ring VoiceGroup::ring(UnitId line, std::size_t lane) const {
    const std::size_t first = plan_->slot_of[line];
    return {std::bit_cast<double*>(slot(first, lane)),
            std::bit_cast<std::uint64_t>(slot(first + 1, lane))};
}

void VoiceGroup::begin_note(std::size_t lane, std::span<const double> longest_taps,
                            std::uint64_t clock) {
    voices[lane].line_frames = std::reduce(longest_taps.begin(), longest_taps.end());
    Voice& voice = voices[lane];
    voice.state = Voice::State::sounding;
    voice.is_steady = false;
    slot(FixedSlot::birth, lane) = static_cast<double>(clock);
    for (const UnitId id : plan_->previous_units) {
        slot(plan_->slot_of[id], lane) = voice.values[plan_->circuit[id].operands[0]];
    }
    for (const UnitId id : plan_->lag_units) {
        std::fill_n(&slot(plan_->slot_of[id], lane), plan_->schedule.width, 0.0);
    }
    for (std::size_t n = 0; n < plan_->lines.size(); ++n) {
        begin_line(n, lane, longest_taps[n], clock);
    }
    for (const ConvolvedLine& line : plan_->convolved_lines) {
        Convolver::reset(&voice.line_memory[line.state]);
    }
}

/// A ring takes only the memory, and the cache, that this note can need.
void VoiceGroup::begin_line(std::size_t number, std::size_t lane, double longest_tap,
                            std::uint64_t clock) {
    const Circuit& circuit = plan_->circuit;
    Voice& voice = voices[lane];
    const Line& line = plan_->lines[number];
    const Ring ring{&voice.line_memory[line.offset], plan_->ring_size(longest_tap) - 1};
    if (std::size_t& size = voice.initialised[number]; size <= ring.mask) {
        std::fill(ring.start + size, ring.start + ring.mask + 1, 0.0);
        size = ring.mask + 1;
    }
    onset_end = std::max(onset_end, clock + static_cast<std::uint64_t>(longest_tap));
    slot(plan_->slot_of[line.unit], lane) = std::bit_cast<double>(ring.start);
    slot(plan_->slot_of[line.unit] + 1, lane) = std::bit_cast<double>(ring.mask);

    const auto history = std::span(circuit[line.unit].operands).subspan(1);
    for (std::size_t n = 0; n < history.size(); ++n) {
        ring.at(clock - history.size() + n) = voice.values[history[n]];
    }
    ring.mirror_start(plan_->schedule.width);
}

void VoiceGroup::migrate_from(std::size_t lane, const VoiceGroup& old, std::size_t old_lane,
                              const Migration& migration, ControlRate& shared,
                              std::uint64_t clock) {
    const Controls& controls = shared.controls;
    Voice& voice = voices[lane];
    controls.start(voice.values, voice.inputs);
    for (const auto& [id, old_id] : migration.held) {
        const Range& range = plan_->circuit[id].range;
        voice.values[id] =
            std::clamp(old.voices[old_lane].values[old_id], range.lowest, range.highest);
    }
    controls.start(voice.values, voice.inputs, /*keeps_held=*/true);
    const auto birth = static_cast<std::uint64_t>(old.slot(FixedSlot::birth, old_lane));
    const std::span<const double> longest_taps =
        shared.bounds.of(Variant::general).longest_taps(voice.values);
    begin_note(lane, longest_taps, birth);
    for (const UnitId id : plan_->previous_units) {
        if (const std::optional<UnitId> old_id = migration.state_from[id]) {
            slot(plan_->slot_of[id], lane) = old.slot(old.plan_->slot_of[*old_id], old_lane);
        }
    }
    for (std::size_t n = 0; n < plan_->lines.size(); ++n) {
        const Line& line = plan_->lines[n];
        const std::optional<UnitId> old_id = migration.state_from[line.unit];
        const Ring from = old_id ? old.ring(*old_id, old_lane) : Ring{};
        const std::uint64_t wanted =
            std::min(clock - birth, static_cast<std::uint64_t>(longest_taps[n]));
        const std::uint64_t kept =
            old_id ? std::min(wanted, from.mask + 1 - old.plan_->schedule.width) : 0;
        const Ring to = ring(line.unit, lane);
        copy_samples({}, to, clock - wanted, wanted - kept);
        copy_samples(from, to, clock - kept, kept);
        to.mirror_start(plan_->schedule.width);
    }
    migrate_convolutions(lane, old, old_lane, migration);
}

void VoiceGroup::migrate_convolutions(std::size_t lane, const VoiceGroup& old, std::size_t old_lane,
                                      const Migration& migration) {
    for (const ConvolvedLine& line : plan_->convolved_lines) {
        const std::size_t size = line.convolver->state_size();
        for (const ConvolvedLine& before : old.plan_->convolved_lines) {
            if (migration.state_from[line.unit] == before.unit &&
                before.convolver->state_size() == size) {
                std::copy_n(&old.voices[old_lane].line_memory[before.state], size,
                            &voices[lane].line_memory[line.state]);
            }
        }
    }
}

void VoiceGroup::convolve_last_hop(std::uint64_t clock) {
    for (LaneMask left = sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        const std::uint64_t age = clock - static_cast<std::uint64_t>(slot(FixedSlot::birth, lane));
        if (age == 0) {
            continue;
        }
        for (const ConvolvedLine& line : plan_->convolved_lines) {
            const Ring samples = ring(line.unit, lane);
            const std::span<double, Convolver::hop> hop(&samples.at(clock - Convolver::hop),
                                                        Convolver::hop);
            // The ring holds an earlier note up to the start of this one.
            std::fill_n(hop.begin(), hop.size() - std::min(age, hop.size()), 0.0);
            line.convolver->process(&voices[lane].line_memory[line.state], hop);
            samples.mirror_start(plan_->schedule.width);
        }
    }
}

void VoiceGroup::clear_ahead_of_taps(const Plan& running, std::uint64_t clock, std::size_t frames) {
    const Circuit& circuit = running.circuit;
    for (LaneMask left = sounding_lanes; left != 0; left &= left - 1) {
        const auto lane = static_cast<std::size_t>(std::countr_zero(left));
        const double age = static_cast<double>(clock) - slot(FixedSlot::birth, lane);
        for (const UnitId id : running.unmodulated_taps) {
            const Unit& tap = circuit[id];
            const double length = voices[lane].values[tap.operands[0]] + tap.value;
            if (age < length) {
                const Ring to = ring(tap.operands[1], lane);
                copy_samples({}, to, clock - static_cast<std::uint64_t>(length),
                             std::min(frames, static_cast<std::size_t>(length - age)));
                to.mirror_start(running.schedule.width);
            }
        }
    }
}

void VoiceGroup::save_checkpoint() {
    std::copy_n(&slot(FixedSlot::energy, 0), checkpoint_.size(), checkpoint_.begin());
}

void VoiceGroup::restore_checkpoint() {
    std::ranges::copy(checkpoint_, &slot(FixedSlot::energy, 0));
}

} // namespace rondo::native
