// The part of a VoiceGroup that brings its controls up to date, and chooses its plan.
#include "native/runtime/voice_group.hpp"
#include "signal/noise.hpp"
#include "signal/ramp.hpp"

#include <bit>
#include <utility>

namespace rondo::native {
namespace {

std::uint64_t fingerprint(std::span<const UnitId> units, std::span<const double> values) {
    std::uint64_t hash = 0;
    for (const UnitId id : units) {
        hash = hash_bits(hash + std::bit_cast<std::uint64_t>(values[id]) + 1);
    }
    return hash;
}

} // namespace

void VoiceGroup::prepare(ControlRate& shared, std::uint64_t clock,
                         const std::array<double, 2>& input, std::size_t ramp_frames) {
    const Move move{static_cast<double>(ramp_frames),
                    ramp_end > clock ? static_cast<double>(*ramp_end - clock) : 0};
    if (ramp_end && move.frames_left == 0) {
        end_ramp(shared.plans, ramp_frames > 0);
    }
    is_dirty = false;
    sounding_lanes = ending_lanes = 0;
    for (std::size_t lane = 0; lane < voices.size(); ++lane) {
        Voice& voice = voices[lane];
        if (voice.state == Voice::State::silent) {
            if (std::exchange(voice.is_dirty, false) && plan_->clears_silent_lanes) {
                for (std::size_t row = FixedSlot::count; row < plan_->slot_count; ++row) {
                    slot(row, lane) = 0;
                }
            }
            continue;
        }
        if (voice.state == Voice::State::starting) {
            voice.inputs.input = input;
            shared.controls.start(voice.values, voice.inputs);
            begin_note(lane, shared.bounds.of(Variant::general).longest_taps(voice.values), clock);
            clear_slopes(shared.plans, lane);
        }
        update_voice(shared, lane, move);
        sounding_lanes |= LaneMask{1} << lane;
        ending_lanes |= LaneMask{voice.is_ending()} << lane;
        if (voice.is_ramping && ramp_frames > 0) {
            ramp_end = clock + ramp_frames;
        }
    }
    if (ramp_end) {
        std::fill_n(&slot(FixedSlot::ramp_end, 0), voices.size(), static_cast<double>(*ramp_end));
    }
    choose_variant(shared);
}

void VoiceGroup::end_ramp(const Plans& plans, bool another_follows) {
    for (std::size_t lane = 0; lane < voices.size(); ++lane) {
        Voice& voice = voices[lane];
        if (voice.is_ramping && !(another_follows && voice.is_dirty)) {
            clear_slopes(plans, lane);
        }
        // The ramping plan masks silent lanes, and so may leave anything in them.
        voice.is_dirty = voice.is_dirty || voice.state == Voice::State::silent;
    }
    ramp_end.reset();
    needs_exact_ramp_ = false;
}

void VoiceGroup::clear_slopes(const Plans& plans, std::size_t lane) {
    voices[lane].is_ramping = false;
    for (const Variant each : {Variant::general, Variant::steady}) {
        for (const UnitId id :
             plans[each] ? std::span(plans.of(each).control_units) : std::span<const UnitId>()) {
            slot(plans.of(each).slot_of[id] + 1, lane) = 0;
        }
    }
}

void VoiceGroup::update_voice(ControlRate& shared, std::size_t lane, Move move) {
    Voice& voice = voices[lane];
    const bool has_changed =
        std::exchange(voice.is_dirty, false) || (voice.is_ramping && move.frames > 0);
    if (has_changed) {
        const bool has_stepped = shared.controls.update(voice.values, voice.inputs);
        const std::optional<Plan>& plan = shared.plans[Variant::interpolating];
        const bool is_fast = plan && move.frames < static_cast<double>(plan->shortest_ramp);
        needs_exact_ramp_ = needs_exact_ramp_ || (move.frames > 0 && (has_stepped || is_fast));
        voice.is_ramping = voice.is_ramping || move.frames > 0;
        voice.sub_block_frames = 0;
        write_controls(*plan_, lane, move);
    }
    // A ramp starts from the values in the slots, so a voice cannot become steady on its way.
    const std::optional<Plan>& steady = shared.plans[Variant::steady];
    if (steady && (voice.is_steady ? has_changed : !voice.is_ramping)) {
        for (const UnitId id : plan_->previous_units) {
            voice.values[id] = slot(plan_->slot_of[id], lane);
        }
        const std::uint64_t before = fingerprint(steady->stepping_units, voice.values);
        voice.is_steady = is_fixed_point(steady->circuit, steady->steady_units, voice.values);
        needs_exact_ramp_ =
            needs_exact_ramp_ || (move.frames > 0 && voice.is_ramping &&
                                  fingerprint(steady->stepping_units, voice.values) != before);
        if (voice.is_steady) {
            write_controls(*steady, lane, voice.is_ramping ? move : Move{});
        }
    }
}

void VoiceGroup::write_controls(const Plan& plan, std::size_t lane, Move move) {
    const std::vector<double>& values = voices[lane].values;
    for (const UnitId id : plan.control_units) {
        double& target = slot(plan.slot_of[id], lane);
        double& slope = slot(plan.slot_of[id] + 1, lane);
        Ramp ramp{target, slope};
        if (values[id] == target && (slope == 0 || move.frames == 0)) {
            target = values[id]; // 0 and -0 are equal
            continue;
        }
        if (move.frames > 0) {
            ramp.aim(values[id], move.frames_left, move.frames);
        } else {
            ramp = {values[id]};
        }
        target = ramp.target;
        slope = ramp.slope;
    }
}

void VoiceGroup::choose_variant(ControlRate& shared) {
    const auto is_sounding = [](const Voice& voice) { return voice.state != Voice::State::silent; };
    const bool has_steady_plan = shared.plans[Variant::steady].has_value();
    const bool is_steady = has_steady_plan && std::ranges::all_of(voices, [&](const Voice& voice) {
                               return voice.is_steady || !is_sounding(voice);
                           });
    const bool may_interpolate =
        shared.plans[Variant::interpolating] && !needs_exact_ramp_ && is_steady == has_steady_plan;
    const Variant before =
        std::exchange(variant, ramp_end && shared.plans[Variant::ramping]
                                   ? (may_interpolate ? Variant::interpolating : Variant::ramping)
                                   : (is_steady ? Variant::steady : Variant::general));
    sub_block_frames = plan_->max_sub_block;
    for (Voice& voice : voices) {
        if (is_sounding(voice)) {
            if (voice.sub_block_frames == 0 || variant != before) {
                voice.sub_block_frames = shared.bounds.of(variant).longest_sub_block(voice.values);
            }
            sub_block_frames = std::min(sub_block_frames, voice.sub_block_frames);
        }
    }
}

} // namespace rondo::native
