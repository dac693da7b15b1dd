// Along time, the last vector may run past the end of the stretch. What it computes there is
// rubbish, which is kept out of the mix and the state, and overwritten before it is read.
#include "native/kernels.hpp"
#include "native/vector_math.hpp"
#include "signal/voices.hpp"

#include <numeric>
#include <unordered_map>

namespace rondo::native {
namespace {

class StageCode {
public:
    StageCode(const Plan& plan, std::size_t stage, LLVMModuleRef module, const std::string& name)
        : plan_(plan), stage_(plan.schedule.stages[stage]),
          is_along_time_(stage_.direction == Direction::along_time),
          width_(is_along_time_ ? plan.schedule.width : plan.schedule.lanes),
          step_(is_along_time_ ? width_ : 1), code_(module, name, 4, 3) {}

    void emit() {
        frame_ = code_.begin_loop(frames_, step_);
        for (const UnitId id : stage_.units) {
            emit_unit(id);
        }
        for (const auto& [id, variable] : delays_) {
            code_.carry(variable, value_of(plan_.circuit[id].operands[1]));
        }
        if (energy_.ref != nullptr) {
            code_.carry(energy_before_, energy_);
        }
        code_.end_loop();
        save_state();
        code_.finish();
    }

private:
    struct Ring {
        Val start;
        Val mask;
    };

    Val slot_address(std::size_t slot) { return advance(slots_, slot * plan_.schedule.lanes); }

    Val slot(std::size_t index) {
        return code_.before_loop([&] {
            return is_along_time_ ? broadcast(load(slot_address(index), 1), width_)
                                  : load(slot_address(index), width_);
        });
    }

    /// Starts at `first` in the stretch's first frame, and rises by 1 a frame.
    template <class First> Val rising(Val& known, First first) {
        if (known.ref == nullptr) {
            known = code_.carried(code_.before_loop(
                [&] { return is_along_time_ ? first() + code_.ramp(width_) : first(); }));
            code_.carry(known, known + known.real(static_cast<double>(step_)));
        }
        return known;
    }

    Val first_clock() { return broadcast(to_real(clock_), width_); }
    Val time() {
        return rising(time_, [&] { return first_clock() - slot(FixedSlot::birth); });
    }

    Val buffer_address(UnitId id) {
        const Val offset = is_along_time_ ? frame_ : frame_ * code_.whole(width_);
        return advance(advance(buffers_, offset), plan_.buffer_of(id, stage_.direction));
    }

    Val value_of(UnitId id) {
        const Unit& unit = plan_.circuit[id];
        Val& value = values_[id];
        if (value.ref == nullptr) {
            value = unit.kind == Kind::constant ? code_.real(unit.value, width_)
                    : unit.kind == Kind::time   ? time()
                    : unit.rate < Rate::audio   ? slot(plan_.slot_of[id])
                                                : load(buffer_address(id), width_);
        }
        return value;
    }

    void emit_unit(UnitId id) {
        const Unit& unit = plan_.circuit[id];
        if (unit.kind == Kind::line) {
            write_line(id);
        } else if (unit.kind == Kind::output) {
            add_to_mix(unit);
        } else {
            const Val value = unit.kind == Kind::previous ? previous(id)
                              : unit.kind == Kind::lag    ? lagged(id)
                                                          : computed(unit);
            values_[id] = value;
            if (plan_.buffer_of(id, stage_.direction) != Plan::none) {
                store(buffer_address(id), value);
            }
        }
    }

    Val computed(const Unit& unit) {
        if (unit.kind == Kind::tap) {
            return read_line(unit);
        }
        if (unit.kind == Kind::input) {
            const auto channel = static_cast<std::size_t>(unit.value);
            const Val address = advance(advance(input_, frame_), channel * channel_stride);
            return is_along_time_ ? load(address, width_) : broadcast(load(address, 1), width_);
        }
        std::vector<Val> in;
        in.reserve(unit.operands.size());
        for (const UnitId operand : unit.operands) {
            in.push_back(value_of(operand));
        }
        if (width_ == 1 && unit.is(Arithmetic::frac) && is_phase(unit)) {
            // It seldom wraps, and a branch takes the rounding off the path round its loop.
            const Val wraps = is_less(in[0], in[0].real(0)) | is_at_most(in[0].real(1), in[0]);
            return code_
                .rarely(wraps, in,
                        [&] { return std::vector{emit_arithmetic(unit.arithmetic, in)}; })
                .front();
        }
        return unit.kind == Kind::hash    ? emit_noise(in[0])
               : unit.kind == Kind::fused ? emit_fused(in[0], in[1], in[2])
                                          : emit_arithmetic(unit.arithmetic, in);
    }

    [[nodiscard]] bool is_phase(const Unit& frac) const {
        const Unit& sum = plan_.circuit[frac.operands[0]];
        return sum.is(Arithmetic::add) && (plan_.circuit[sum.operands[0]].kind == Kind::previous ||
                                           plan_.circuit[sum.operands[1]].kind == Kind::previous);
    }

    Val previous(UnitId id) {
        const Val before = code_.carried(slot(plan_.slot_of[id]));
        delays_.emplace_back(id, before);
        if (!is_along_time_) {
            return before;
        }
        std::vector<std::size_t> picks(width_);
        std::iota(picks.begin(), picks.end(), width_ - 1);
        return pick_lanes(before, value_of(plan_.circuit[id].operands[1]), picks);
    }

    /// Its state is the last vector of samples.
    Val lagged(UnitId id) {
        const Unit& unit = plan_.circuit[id];
        const auto samples = static_cast<std::size_t>(unit.value);
        const Val before = code_.carried(
            code_.before_loop([&] { return load(slot_address(plan_.slot_of[id]), width_); }));
        delays_.emplace_back(id, before);
        std::vector<std::size_t> picks(width_);
        std::iota(picks.begin(), picks.end(), width_ - samples);
        return samples == width_ ? before : pick_lanes(before, value_of(unit.operands[1]), picks);
    }

    Ring ring_of(UnitId line) {
        Ring& ring = rings_[line];
        if (ring.start.ref == nullptr) {
            const std::size_t first = plan_.slot_of[line];
            ring.start = code_.before_loop([&] { return load_address(slot_address(first)); });
            ring.mask = code_.before_loop([&] { return load(slot_address(first + 1), 1).bits(); });
        }
        return ring;
    }

    void write_line(UnitId id) {
        const Val value = value_of(plan_.circuit[id].operands[0]);
        const Ring ring = ring_of(id);
        const Val width = code_.whole(width_);
        const Val index = (clock_ + frame_) & ring.mask;
        store(advance(ring.start, index), value);
        code_.rarely(is_less((index + width) & ring.mask, width + width), {}, [&] {
            const Val size = ring.mask + code_.whole(1);
            store(advance(ring.start, select(is_less(index, width), index + size, index - size)),
                  value);
            return std::vector<Val>{};
        });
    }

    /// The index is masked, so no length at all can lead outside the ring.
    Val read_line(const Unit& tap) {
        const Val length = value_of(tap.operands[0]);
        const Ring ring = ring_of(tap.operands[1]);
        const bool varies = plan_.circuit[tap.operands[0]].rate == Rate::audio;
        const auto low_bits = [](Val whole) { return (whole + whole.real(0x1p52)).bits(); };
        const auto first_index = [&] { return clock_ - lane_of(low_bits(length), code_.whole(0)); };
        const Val first = (varies ? first_index() : code_.before_loop(first_index)) + frame_;
        Val value = load(advance(ring.start, first & ring.mask), width_);
        if (varies) {
            const Val first_length = pick_lanes(length, length, std::vector<std::size_t>(width_));
            value = code_
                        .rarely(holds_in_some_lane(differs(length, first_length)), {value},
                                [&] {
                                    const Val indices = broadcast(clock_ + frame_, width_) +
                                                        low_bits(code_.ramp(width_)) -
                                                        low_bits(length);
                                    return std::vector{
                                        gather(ring.start, indices & broadcast(ring.mask, width_))};
                                })
                        .front();
        }
        // The ring still holds an earlier note, since clearing it would be a spike of work.
        const bool has_history = plan_.circuit[tap.operands[1]].operands.size() > 1;
        return has_history ? value : select(is_less(time(), length), value.real(0), value);
    }

    void add_to_mix(const Unit& output) {
        Val value = value_of(output.operands[0]);
        const Val zeros = value.real(0);
        if (is_along_time_) {
            const Val beyond =
                rising(past_end_, [&] { return -broadcast(to_real(frames_), width_); });
            value = select(is_less(beyond, zeros), value, zeros);
        }
        if (output.is_probe() || (!is_along_time_ && width_ > 1)) {
            value = select(
                code_.before_loop([&] { return is_equal(slot(FixedSlot::fade_scale), zeros); }),
                zeros, value);
        }
        value = output.is_probe() ? value : as_heard(value);
        const std::size_t mix_width = plan_.mix_width();
        const Val sum = is_along_time_ ? value : sum_of_lanes(value, mix_width);
        const auto channel = static_cast<std::size_t>(output.value);
        const Val address = advance(advance(mix_, frame_ * code_.whole(mix_width)),
                                    channel * channel_stride * mix_width);
        store(address, load(address, sum.width()) + sum);
    }

    Val as_heard(Val value) {
        if (energy_.ref == nullptr) {
            energy_ = energy_before_ = code_.carried(value.real(0));
        }
        const Val needs_care = differs(care_, code_.whole(static_cast<std::uint64_t>(Care::none)));
        const std::vector<Val> cared =
            code_.rarely(needs_care, {value, energy_}, [&] { return with_care(value); });
        energy_ = cared[1];
        return cared[0];
    }

    /// The sample to mix, and the energy so far.
    std::vector<Val> with_care(Val value) {
        const Val zeros = value.real(0);
        const Val first = broadcast(to_real(clock_ + frame_), width_);
        const Val clock = is_along_time_ ? first + code_.ramp(width_) : first;
        const Val scale = slot(FixedSlot::fade_scale);
        const Val left = slot(FixedSlot::fade_end) - clock * slot(FixedSlot::fade_step);
        const Val gain = emit_arithmetic(Arithmetic::max, {left, zeros}) * scale;
        const Val faded = select(is_equal(scale, zeros), zeros, value * gain);

        // As integers, magnitudes keep their order, and NaN comes after infinity.
        const Val no_limit = code_.whole(std::numeric_limits<std::int64_t>::max());
        const Val limit = code_.before_loop([&] {
            const Val guards =
                is_equal(care_, code_.whole(static_cast<std::uint64_t>(Care::guard)));
            return broadcast(select(guards, code_.real(loudest_voice).bits(), no_limit), width_);
        });
        const Val is_over = is_less(limit, emit_arithmetic(Arithmetic::abs, {faded}).bits());
        return {select(is_over, zeros, faded),
                select(is_over, value.real(std::numeric_limits<double>::quiet_NaN()),
                       emit_fused(faded, faded, energy_))};
    }

    void save_state() {
        const Val last_lane = (frames_ - code_.whole(1)) & code_.whole(width_ - 1);
        for (const auto& [id, variable] : delays_) {
            const Val last = value_of(plan_.circuit[id].operands[1]);
            const Val address = slot_address(plan_.slot_of[id]);
            if (plan_.circuit[id].kind == Kind::lag) {
                store(address, variable);
                store(advance(address, width_), last);
                store(address, load(advance(address, last_lane + code_.whole(1)), width_));
            } else {
                store(address, is_along_time_ ? lane_of(last, last_lane) : last);
            }
        }
        if (energy_.ref != nullptr) {
            const Val energy = is_along_time_ ? sum_of_lanes(energy_, 1) : energy_;
            const Val address = slot_address(FixedSlot::energy);
            store(address, load(address, energy.width()) + energy);
        }
    }

    const Plan& plan_;
    const Stage& stage_;
    bool is_along_time_;
    std::size_t width_;
    std::size_t step_;

    Code code_;
    Val slots_ = code_.parameter(0);
    Val buffers_ = code_.parameter(1);
    Val input_ = code_.parameter(2);
    Val mix_ = code_.parameter(3);
    Val frames_ = code_.parameter(4);
    Val clock_ = code_.parameter(5);
    Val care_ = code_.parameter(6);

    Val frame_;
    Val time_;
    Val past_end_;
    Val energy_before_;
    Val energy_;
    std::unordered_map<UnitId, Val> values_;
    std::unordered_map<UnitId, Ring> rings_;
    std::vector<std::pair<UnitId, Val>> delays_;
};

} // namespace

void emit_stage(const Plan& plan, std::size_t stage, LLVMModuleRef module,
                const std::string& name) {
    StageCode(plan, stage, module, name).emit();
}

} // namespace rondo::native
