#include "native/codegen/stage_code.hpp"
#include "native/codegen/vector_math.hpp"
#include "signal/voices.hpp"

namespace rondo::native {
namespace {

Val asks_for(Val check_mode, CheckMode level) {
    return is_at_most(check_mode.integer(static_cast<std::uint64_t>(level)), check_mode);
}

} // namespace

void MixCode::add(const Unit& output, Val value, double gain) {
    const Plan& plan = scope_.plan;
    const bool has_silent_lanes = !scope_.is_along_time && scope_.width > 1;
    if (output.is_probe() || (has_silent_lanes && !plan.clears_silent_lanes)) {
        value = masked(value);
    }
    value = output.is_probe() || !has_checks_ ? value : checked_if_needed(value, gain);
    const std::size_t mix_width = plan.mix_width();
    const Val sum = scope_.is_along_time ? value : sum_of_lanes(value, mix_width);
    const auto channel = static_cast<std::size_t>(output.value);
    const Val address = advance(advance(scope_.mix, scope_.frame * scope_.code.integer(mix_width)),
                                channel * channel_stride * mix_width);
    const Val before = load(address, sum.width());
    store(address, gain == 1 ? before + sum : emit_fused(sum.real(gain), sum, before));
}

/// The frames that fill whole vectors.
Val MixCode::whole_frames() {
    return scope_.is_along_time ? scope_.frames & scope_.code.integer(~(scope_.width - 1))
                                : scope_.frames;
}

/// Gives 0 past the end of the sub-block, or in a silent lane.
Val MixCode::masked(Val value) {
    Code& code = scope_.code;
    const Val zeros = value.real(0);
    if (scope_.is_along_time) {
        const Val left = broadcast(to_real(scope_.frames - scope_.frame), scope_.width);
        return select(is_less(code.ramp(scope_.width), left), value, zeros);
    }
    return select(
        code.before_loop([&] { return is_equal(scope_.slot(FixedSlot::fade_scale), zeros); }),
        zeros, value);
}

Val MixCode::faded(Val value) {
    const Val zeros = value.real(0);
    const Val scale = scope_.slot(FixedSlot::fade_scale);
    const Val left =
        scope_.slot(FixedSlot::fade_end) - scope_.clock_now() * scope_.slot(FixedSlot::fade_step);
    const Val gain = emit_arithmetic(Arithmetic::max, {left, zeros}) * scale;
    value = select(is_equal(scale, zeros), zeros, value * gain);
    return scope_.is_along_time ? masked(value) : value;
}

Val MixCode::checked_if_needed(Val value, double gain) {
    Code& code = scope_.code;
    if (energy_.ref == nullptr) {
        energy_ = energy_before_ = code.carried(code.real(0, scope_.width));
    }
    const Val check_from = code.before_loop([&] {
        return select(asks_for(scope_.check_mode, CheckMode::measure), code.integer(0),
                      whole_frames());
    });
    const std::vector<Val> checked =
        code.if_unlikely(is_at_most(check_from, scope_.frame), {value, energy_},
                         [&] { return apply_checks(value, gain); });
    energy_ = checked[1];
    return checked[0];
}

/// The sample to mix, and the energy so far.
std::vector<Val> MixCode::apply_checks(Val value, double gain) {
    Code& code = scope_.code;
    const Val fade_from = code.before_loop([&] {
        const Val steps = scope_.slot(FixedSlot::fade_step);
        const Val fades = any_lane(differs(steps, steps.real(0)));
        return select(fades, code.integer(0), whole_frames());
    });
    value = code.if_unlikely(is_at_most(fade_from, scope_.frame), {value},
                             [&] { return std::vector{faded(value)}; })[0];
    const Val heard = gain == 1 ? value : value * value.real(gain);
    const Val energy = emit_fused(heard, heard, energy_);
    return code.if_unlikely(asks_for(scope_.check_mode, CheckMode::guard), {value, energy}, [&] {
        const Val is_safe =
            is_at_most(emit_arithmetic(Arithmetic::abs, {heard}), heard.real(loudest_voice));
        return std::vector{
            select(is_safe, value, value.real(0)),
            select(is_safe, energy, value.real(std::numeric_limits<double>::quiet_NaN()))};
    });
}

void MixCode::before_end_of_loop() {
    if (energy_.ref != nullptr) {
        scope_.code.carry(energy_before_, energy_);
    }
}

void MixCode::after_loop() {
    if (energy_.ref == nullptr) {
        return;
    }
    scope_.code.if_unlikely(asks_for(scope_.check_mode, CheckMode::measure), {}, [&] {
        const Val energy = scope_.is_along_time ? sum_of_lanes(energy_, 1) : energy_;
        const Val address = scope_.slot_address(FixedSlot::energy);
        store(address, load(address, energy.width()) + energy);
        return std::vector<Val>{};
    });
}

} // namespace rondo::native
