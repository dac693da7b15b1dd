#include "native/codegen/stage_code.hpp"

#include "native/codegen/vector_math.hpp"

#include <algorithm>
#include <numeric>

namespace rondo::native {
namespace {

constexpr std::size_t most_unrolled_stages = 12; // with more, the gain is not worth the compiling

/// How many values are kept in registers for the whole loop. More would only be spilled.
std::size_t register_budget(const StageScope& scope) {
    const std::size_t width = scope.plan.schedule.width;
    return (width == 8 ? 24 : 10) / std::max<std::size_t>(scope.width / width, 1);
}

class StageCode {
public:
    StageCode(StageScope& scope, std::size_t unroll) : scope_(scope), unroll_(unroll) {}

    void emit() {
        for (const UnitId id : scope_.stage.units) {
            if (circuit_[id].kind == Kind::previous || circuit_[id].kind == Kind::lag) {
                delays_.push_back({id});
            }
        }
        std::map<UnitId, Val> ahead = run_ahead(code_.integer(0));
        const Val count = code_.begin_loop(scope_.frames, step_);
        for (const auto& [id, next] : run_ahead(count + code_.integer(step_))) {
            ahead[id] = code_.carried(ahead[id]);
            code_.carry(ahead[id], next);
        }
        for (Delay& delay : delays_) {
            delay.next = delay.variable = code_.carried(code_.before_loop([&] {
                const std::size_t slot = plan_.slot_of[delay.unit];
                return circuit_[delay.unit].kind == Kind::lag
                           ? load(scope_.slot_address(slot), width_)
                           : scope_.slot(slot);
            }));
        }
        for (; iteration_ < unroll_; ++iteration_) {
            scope_.frame = iteration_ == 0 ? count : count + code_.integer(iteration_);
            values_.clear();
            for (const auto& [id, value] : ahead) {
                keep(id, value);
            }
            emit_iteration();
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
        Val variable{}; // its loop-carried state; along time, the last vector of samples
        Val next{};
    };

    /// Gives those of the first units that something else reads.
    std::map<UnitId, Val> run_ahead(Val frame) {
        const std::span<const UnitId> units(scope_.stage.units);
        const std::span<const UnitId> later = units.subspan(scope_.stage.units_ahead);
        scope_.frame = frame;
        values_.clear();
        std::map<UnitId, Val> needed;
        for (const UnitId id : units.first(scope_.stage.units_ahead)) {
            values_[id] = computed(circuit_[id]);
            if (plan_.buffer_of(id, Direction::along_time) != Plan::none ||
                std::ranges::any_of(later, [&](UnitId user) {
                    return std::ranges::count(circuit_[user].operands, id) > 0;
                })) {
                needed[id] = values_[id];
            }
        }
        return needed;
    }

    void emit_iteration() {
        auto delay = delays_.begin();
        auto loop = scope_.stage.loops.begin();
        for (const UnitId id : std::span(scope_.stage.units).subspan(scope_.stage.units_ahead)) {
            if (loop != scope_.stage.loops.end() && loop->units.front() == id) {
                emit_loop(*loop++, delay->next);
            }
            const bool is_delay = delay != delays_.end() && delay->unit == id;
            if (is_delay && !values_.contains(id)) {
                keep(id, delayed(*delay));
            }
            if (is_delay) {
                ++delay;
            } else if (!plan_.is_onset_only[id] && !values_.contains(id)) {
                emit_unit(id);
            }
        }
        for (Delay& each : delays_) {
            each.next = value_of(circuit_[each.unit].operands[1]);
        }
    }

    /// For a scan, this leaves the delay to be made as any other, from the last two vectors.
    void emit_loop(const InlineLoop& loop, Val before) {
        if (!loop.is_scan) {
            for (const auto& [id, vector] :
                 emit_lane_by_lane(scope_, loop, [&](UnitId id) { return value_of(id); })) {
                keep(id, vector);
            }
            return;
        }
        const std::vector<UnitId>& in = circuit_[loop.units.back()].operands;
        const UnitId gain = in[0] == loop.units.front() ? in[1] : in[0];
        std::vector<Val> gains;
        if (circuit_[gain].rate == Rate::audio || circuit_[gain].is_ramped) {
            gains = gains_for_scan(value_of(gain));
        } else {
            code_.before_loop([&] {
                gains = gains_for_scan(broadcast(scope_.scalar_value(gain), width_));
                return gains.back();
            });
        }
        keep(loop.units.back(), emit_scan(gains, value_of(in[2]), before));
    }

    Val ramp_left() {
        Val& left = values_[circuit_.size()]; // no unit has this number
        if (left.ref == nullptr) {
            const Val first = code_.before_loop([&] {
                const Val frames = broadcast(scope_.ramp_frames(), width_);
                return scope_.is_along_time ? frames - code_.ramp(width_) : frames;
            });
            left = first - broadcast(to_real(scope_.frame), width_);
        }
        return left;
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
        return iteration_ == 0 ? time_ : time_ + time_.real(static_cast<double>(iteration_));
    }

    Val control(UnitId id) {
        const auto fetch = [&] { return scope_.slot(plan_.slot_of[id]); };
        if (!is_in_onset_ && !hoisted_.contains(id) &&
            delays_.size() + hoisted_.size() < register_budget(scope_)) {
            hoisted_[id] = code_.before_loop(fetch);
        }
        const Val target = hoisted_.contains(id) ? hoisted_[id] : fetch();
        return circuit_[id].is_ramped ? Coefficient{target, scope_.slot(plan_.slot_of[id] + 1),
                                                    circuit_[id].operands.empty()}
                                            .at(ramp_left())
                                      : target;
    }

    Val buffer_address(UnitId id) {
        const Val frame = scope_.frame;
        const Val offset = scope_.is_along_time ? frame : frame * code_.integer(width_);
        return advance(advance(scope_.buffers, offset),
                       plan_.buffer_of(id, scope_.stage.direction));
    }

    Val value_of(UnitId id) {
        if (const auto found = values_.find(id); found != values_.end()) {
            return found->second;
        }
        const Unit& unit = circuit_[id];
        const Val value = unit.kind == Kind::constant ? code_.real(unit.value, width_)
                          : unit.kind == Kind::time   ? (is_in_onset_ ? scope_.time_now() : time())
                          : unit.rate < Rate::audio   ? control(id)
                          : plan_.is_onset_only[id] || unit.kind == Kind::input
                              ? computed(unit)
                              : load(buffer_address(id), width_);
        return values_[id] = value;
    }

    void emit_unit(UnitId id) {
        const Unit& unit = circuit_[id];
        if (unit.kind == Kind::line) {
            lines_.write(id, value_of(unit.operands[0]));
        } else if (unit.kind == Kind::output) {
            add_to_mix(unit);
        } else if (unit.kind == Kind::lookup) {
            keep(id, lookups_.read(id, [&](UnitId index) { return value_of(index); }));
        } else {
            keep(id, unit.kind == Kind::tap ? tapped(id)
                     : ends_onset(unit)     ? onset_select(unit)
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

    [[nodiscard]] bool ends_onset(const Unit& unit) const {
        return scope_.is_along_time && is_onset_select(circuit_, unit);
    }

    /// `take n a ++ b` computes `a` only in the note's first n samples, on a cold branch.
    Val onset_select(const Unit& choice) {
        const UnitId length = circuit_[choice.operands[0]].operands[1];
        const Val frames_left = code_.before_loop([&] {
            const Val samples = scope_.scalar_value(length);
            const Val left = load(scope_.slot_address(FixedSlot::birth), 1) + samples -
                             to_real(scope_.clock) + code_.real(1);
            const Val bounded = emit_arithmetic(
                Arithmetic::min, {emit_arithmetic(Arithmetic::max, {left, code_.real(0)}),
                                  code_.real(block_frames)});
            return (bounded + code_.real(0x1p52)).bits() & code_.integer(2 * block_frames - 1);
        });
        const Val rest = value_of(choice.operands[2]);
        return code_.if_unlikely(is_less(scope_.frame, frames_left), {rest}, [&] {
            const auto known = values_; // what is made in this branch is not there outside it
            is_in_onset_ = true;
            const Val value = computed(choice);
            is_in_onset_ = false;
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
        return emit_operation(scope_, unit, [&](UnitId id) { return value_of(id); });
    }

    Val delayed(const Delay& delay) {
        const Unit& unit = circuit_[delay.unit];
        const auto samples = unit.kind == Kind::lag ? static_cast<std::size_t>(unit.value) : 1;
        if (!scope_.is_along_time || samples == width_) {
            return delay.next;
        }
        std::vector<std::size_t> picks(width_);
        std::iota(picks.begin(), picks.end(), width_ - samples);
        return shuffle_lanes(delay.next, value_of(unit.operands[1]), picks);
    }

    void save_state() {
        const Val last_lane = (scope_.frames - code_.integer(1)) & code_.integer(width_ - 1);
        std::vector<std::pair<Val, Val>> lags; // the address, and the vector before the last
        for (const auto& [id, variable, last] : delays_) {
            const Val address = scope_.slot_address(plan_.slot_of[id]);
            const bool is_lag = circuit_[id].kind == Kind::lag;
            store(address, scope_.is_along_time && !is_lag ? extract_lane(last, last_lane) : last);
            if (is_lag) {
                lags.emplace_back(address, variable);
            }
        }
        if (lags.empty()) {
            return;
        }
        code_.if_unlikely(differs(last_lane, code_.integer(width_ - 1)), {}, [&] {
            for (const auto& [address, before] : lags) {
                store(advance(address, width_), load(address, width_));
                store(address, before);
                store(address, load(advance(address, last_lane + code_.integer(1)), width_));
            }
            return std::vector<Val>{};
        });
    }

    StageScope& scope_;
    const Plan& plan_ = scope_.plan;
    const Circuit& circuit_ = plan_.circuit;
    Code& code_ = scope_.code;
    std::size_t width_ = scope_.width;
    std::size_t unroll_; // iterations in a row; more than one only across voices
    std::size_t step_ = scope_.is_along_time ? width_ : unroll_;
    LineCode lines_{scope_};
    LookupCode lookups_{scope_};
    MixCode mix_{scope_, unroll_ == 1};

    std::size_t iteration_ = 0;
    Val time_;
    std::unordered_map<UnitId, Val> hoisted_;
    bool is_in_onset_ = false;
    std::unordered_map<UnitId, Val> values_;
    std::vector<Delay> delays_;
};

} // namespace

void emit_stage(const Plan& plan, std::size_t stage, std::size_t unroll, LLVMModuleRef module,
                const std::string& name) {
    StageScope scope(plan, stage, module, name);
    std::visit(
        [&]<class Form>(const Form& form) {
            if constexpr (std::is_same_v<Form, std::monostate>) {
                StageCode(scope, unroll).emit();
            } else {
                emit_form(scope, form);
            }
        },
        scope.stage.form);
    scope.code.finish();
}

std::size_t unroll_factor(const Schedule& schedule, const Stage& stage) {
    const bool is_worthwhile = stage.direction == Direction::across_voices && stage.is_plain() &&
                               schedule.stages.size() <= most_unrolled_stages;
    const std::size_t vectors = std::max<std::size_t>(schedule.lanes / schedule.width, 1);
    return is_worthwhile ? unroll_factor(stage.units.size() * vectors) : 1;
}

} // namespace rondo::native
