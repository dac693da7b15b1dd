#include "native/codegen/stage_code.hpp"

#include "native/codegen/vector_math.hpp"

#include <algorithm>
#include <numeric>

namespace rondo::native {
namespace {

constexpr std::size_t most_brisk_stages = 12; // with more, the gain is not worth the compiling

/// Numbers that are kept in registers for the whole loop. More would only be copied to the stack.
std::size_t most_kept(const StageScope& scope) {
    const std::size_t width = scope.plan.schedule.width;
    return (width == 8 ? 24 : 10) / std::max<std::size_t>(scope.width / width, 1);
}

std::size_t brisk_rounds(const Schedule& schedule, std::size_t stage) {
    const std::size_t vectors = std::max<std::size_t>(schedule.lanes / schedule.width, 1);
    return rounds_together(schedule.stages[stage].units.size() * vectors);
}

class StageCode {
public:
    StageCode(StageScope& scope, std::size_t rounds) : scope_(scope), rounds_(rounds) {}

    void emit() {
        for (const UnitId id : scope_.stage.units) {
            if (circuit_[id].kind == Kind::previous || circuit_[id].kind == Kind::lag) {
                delays_.push_back({id});
            }
        }
        const Val count = code_.begin_loop(scope_.frames, step_);
        for (Delay& delay : delays_) {
            delay.next = delay.variable = code_.carried(code_.before_loop([&] {
                const std::size_t slot = plan_.slot_of[delay.unit];
                return circuit_[delay.unit].kind == Kind::lag
                           ? load(scope_.slot_address(slot), width_)
                           : scope_.slot(slot);
            }));
        }
        for (; round_ < rounds_; ++round_) {
            scope_.frame = round_ == 0 ? count : count + code_.whole(round_);
            emit_round();
        }
        for (const Delay& delay : delays_) {
            code_.carry(delay.variable, delay.next);
        }
        mix_.before_end_of_loop();
        code_.end_loop();
        save_state();
        lines_.after_loop();
        mix_.after_loop();
    }

private:
    struct Delay {
        UnitId unit = 0;
        Val variable{}; // its state as the loop goes round; along time, the last vector of samples
        Val next{};
    };

    void emit_round() {
        values_.clear();
        auto delay = delays_.begin();
        for (const UnitId id : scope_.stage.units) {
            if (delay != delays_.end() && delay->unit == id) {
                keep(id, delayed(*delay++));
            } else if (!plan_.is_in_opening[id]) {
                emit_unit(id);
            }
        }
        for (Delay& each : delays_) {
            each.next = value_of(circuit_[each.unit].operands[1]);
        }
    }

    Val time() {
        if (time_.ref == nullptr) {
            time_ = code_.carried(code_.before_loop([&] {
                const Val now =
                    broadcast(to_real(scope_.clock), width_) - scope_.slot(FixedSlot::birth);
                return scope_.is_along_time ? now + code_.ramp(width_) : now;
            }));
            code_.carry(time_, time_ + time_.real(static_cast<double>(step_)));
        }
        return round_ == 0 ? time_ : time_ + time_.real(static_cast<double>(round_));
    }

    Val control(UnitId id) {
        const auto fetch = [&] { return scope_.slot(plan_.slot_of[id]); };
        if (!is_in_opening_ && !kept_.contains(id) &&
            delays_.size() + kept_.size() < most_kept(scope_)) {
            kept_[id] = code_.before_loop(fetch);
        }
        return kept_.contains(id) ? kept_[id] : fetch();
    }

    Val buffer_address(UnitId id) {
        const Val frame = scope_.frame;
        const Val offset = scope_.is_along_time ? frame : frame * code_.whole(width_);
        return advance(advance(scope_.buffers, offset),
                       plan_.buffer_of(id, scope_.stage.direction));
    }

    Val value_of(UnitId id) {
        if (const auto found = values_.find(id); found != values_.end()) {
            return found->second;
        }
        const Unit& unit = circuit_[id];
        const Val value = unit.kind == Kind::constant ? code_.real(unit.value, width_)
                          : unit.kind == Kind::time ? (is_in_opening_ ? scope_.time_now() : time())
                          : unit.rate < Rate::audio ? control(id)
                          : plan_.is_in_opening[id] ? computed(unit)
                                                    : load(buffer_address(id), width_);
        return values_[id] = value;
    }

    void emit_unit(UnitId id) {
        const Unit& unit = circuit_[id];
        if (unit.kind == Kind::line) {
            lines_.write(id, value_of(unit.operands[0]));
        } else if (unit.kind == Kind::output) {
            add_to_mix(unit);
        } else {
            keep(id, unit.kind == Kind::tap ? tapped(id)
                     : ends_opening(unit)   ? after_opening(unit)
                                            : computed(unit));
        }
    }

    void keep(UnitId id, Val value) {
        values_[id] = value;
        if (plan_.buffer_of(id, scope_.stage.direction) != Plan::none) {
            store(buffer_address(id), value);
        }
    }

    Val tapped(UnitId id) {
        const UnitId length = circuit_[id].operands[0];
        return lines_.read(id, circuit_[length].rate == Rate::audio ? value_of(length) : Val{});
    }

    void add_to_mix(const Unit& output) {
        const Unit& unit = circuit_[output.operands[0]];
        const bool is_scaled = scope_.is_here(output.operands[0]) && unit.is(Arithmetic::multiply);
        for (std::size_t n = 0; is_scaled && n < 2; ++n) {
            if (const Unit& gain = circuit_[unit.operands[n]];
                gain.kind == Kind::constant && std::isfinite(gain.value)) {
                mix_.add(output, value_of(unit.operands[1 - n]), gain.value);
                return;
            }
        }
        mix_.add(output, value_of(output.operands[0]), 1);
    }

    [[nodiscard]] bool ends_opening(const Unit& unit) const {
        return scope_.is_along_time && is_opening(circuit_, unit);
    }

    /// `take n a ++ b` needs `a` only while the note is younger than n.
    Val after_opening(const Unit& choice) {
        const UnitId length = circuit_[choice.operands[0]].operands[1];
        const Val frames_left = code_.before_loop([&] {
            const Val samples = scope_.held_value(length);
            const Val left = load(scope_.slot_address(FixedSlot::birth), 1) + samples -
                             to_real(scope_.clock) + code_.real(1);
            const Val bounded = emit_arithmetic(
                Arithmetic::min, {emit_arithmetic(Arithmetic::max, {left, code_.real(0)}),
                                  code_.real(block_frames)});
            return (bounded + code_.real(0x1p52)).bits() & code_.whole(2 * block_frames - 1);
        });
        const Val rest = value_of(choice.operands[2]);
        return code_.rarely(is_less(scope_.frame, frames_left), {rest}, [&] {
            const auto known = values_; // what is made in this branch is not there outside it
            is_in_opening_ = true;
            const Val value = computed(choice);
            is_in_opening_ = false;
            values_ = known;
            return std::vector{value};
        })[0];
    }

    Val computed(const Unit& unit) {
        if (unit.kind == Kind::input) {
            const auto channel = static_cast<std::size_t>(unit.value);
            const Val address =
                advance(advance(scope_.input, scope_.frame), channel * channel_stride);
            return scope_.is_along_time ? load(address, width_)
                                        : broadcast(load(address, 1), width_);
        }
        std::vector<Val> in;
        in.reserve(unit.operands.size());
        for (const UnitId operand : unit.operands) {
            in.push_back(value_of(operand));
        }
        if (width_ == 1 && unit.is(Arithmetic::frac) && is_phase(unit)) {
            // It seldom wraps, and a branch takes the rounding off the path round its loop.
            const Val wraps = is_less(in[0], in[0].real(0)) | is_at_most(in[0].real(1), in[0]);
            return code_.rarely(
                wraps, in, [&] { return std::vector{emit_arithmetic(unit.arithmetic, in)}; })[0];
        }
        return unit.kind == Kind::hash ? emit_noise(in[0])
               : unit.kind == Kind::fused
                   ? emit_fused(in[0], in[1], in[2])
                   : emit_arithmetic(unit.arithmetic, in, circuit_[unit.operands[0]].range);
    }

    [[nodiscard]] bool is_phase(const Unit& frac) const {
        const Unit& sum = circuit_[frac.operands[0]];
        return sum.is(Arithmetic::add) && (circuit_[sum.operands[0]].kind == Kind::previous ||
                                           circuit_[sum.operands[1]].kind == Kind::previous);
    }

    Val delayed(const Delay& delay) {
        const Unit& unit = circuit_[delay.unit];
        const auto samples = unit.kind == Kind::lag ? static_cast<std::size_t>(unit.value) : 1;
        if (!scope_.is_along_time || samples == width_) {
            return delay.next;
        }
        std::vector<std::size_t> picks(width_);
        std::iota(picks.begin(), picks.end(), width_ - samples);
        return pick_lanes(delay.next, value_of(unit.operands[1]), picks);
    }

    void save_state() {
        const Val last_lane = (scope_.frames - code_.whole(1)) & code_.whole(width_ - 1);
        std::vector<std::pair<Val, Val>> lags; // the address, and the vector before the last
        for (const auto& [id, variable, last] : delays_) {
            const Val address = scope_.slot_address(plan_.slot_of[id]);
            const bool is_lag = circuit_[id].kind == Kind::lag;
            store(address, scope_.is_along_time && !is_lag ? lane_of(last, last_lane) : last);
            if (is_lag) {
                lags.emplace_back(address, variable);
            }
        }
        if (lags.empty()) {
            return;
        }
        code_.rarely(differs(last_lane, code_.whole(width_ - 1)), {}, [&] {
            for (const auto& [address, before] : lags) {
                store(advance(address, width_), load(address, width_));
                store(address, before);
                store(address, load(advance(address, last_lane + code_.whole(1)), width_));
            }
            return std::vector<Val>{};
        });
    }

    StageScope& scope_;
    const Plan& plan_ = scope_.plan;
    const Circuit& circuit_ = plan_.circuit;
    Code& code_ = scope_.code;
    std::size_t width_ = scope_.width;
    std::size_t rounds_; // written out in a row; more than one only across voices
    std::size_t step_ = scope_.is_along_time ? width_ : rounds_;
    LineCode lines_{scope_};
    MixCode mix_{scope_, rounds_ == 1};

    std::size_t round_ = 0;
    Val time_;
    std::unordered_map<UnitId, Val> kept_;
    bool is_in_opening_ = false;
    std::unordered_map<UnitId, Val> values_;
    std::vector<Delay> delays_;
};

} // namespace

StageScope::StageScope(const Plan& whole, std::size_t number, LLVMModuleRef module,
                       const std::string& name)
    : plan(whole), stage_number(number), code(module, name, 4, 3) {}

Val StageScope::slot(std::size_t index) const {
    return is_along_time ? broadcast(load(slot_address(index), 1), width)
                         : load(slot_address(index), width);
}

Val StageScope::held_value(UnitId id) {
    const Unit& unit = plan.circuit[id];
    return unit.kind == Kind::constant ? code.real(unit.value)
                                       : load(slot_address(plan.slot_of[id]), 1);
}

Val StageScope::clock_now() {
    const Val first = broadcast(to_real(clock + frame), width);
    return is_along_time ? first + code.ramp(width) : first;
}

void emit_stage(const Plan& plan, std::size_t stage, LLVMModuleRef module,
                const std::string& name) {
    StageScope scope(plan, stage, module, name);
    if (scope.stage.cascade) {
        emit_cascade(scope, *scope.stage.cascade);
    } else {
        StageCode(scope, 1).emit();
    }
    scope.code.finish();
}

bool is_worth_unrolling(const Schedule& schedule, std::size_t stage) {
    return schedule.stages[stage].direction == Direction::across_voices &&
           !schedule.stages[stage].cascade && brisk_rounds(schedule, stage) > 1 &&
           schedule.stages.size() <= most_brisk_stages;
}

void emit_brisk_stage(const Plan& plan, std::size_t stage, LLVMModuleRef module,
                      const std::string& name) {
    StageScope scope(plan, stage, module, name);
    StageCode(scope, brisk_rounds(plan.schedule, stage)).emit();
    scope.code.finish();
}

} // namespace rondo::native
