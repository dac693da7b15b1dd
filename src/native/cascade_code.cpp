// In round n, section k works on frame n - k*skew. So the first and last rounds of a stretch have
// idle lanes, whose state is held. Each section does just what it would do alone, to the last bit.
#include "native/stage_code.hpp"
#include "native/vector_math.hpp"

#include <algorithm>
#include <bit>

namespace rondo::native {
namespace {

class CascadeCode {
public:
    CascadeCode(StageScope& scope, const Cascade& cascade)
        : scope_(scope), cascade_(cascade), shape_(cascade.sections.back()),
          values_(shape_.size()) {}

    void emit() {
        const Val last_start = code_.whole((count_ - 1) * skew_);
        const Val round = code_.begin_loop(scope_.frames + last_start, 1);
        std::vector<Val> outputs(skew_); // of the last rounds, the oldest first
        std::ranges::generate(outputs, [&] { return code_.carried(code_.real(0, lanes_)); });
        const Val last_frame = scope_.frames - code_.whole(1);
        const Val frame_in = select(is_less(round, last_frame), round, last_frame);
        input_ = handed_on(outputs.front(), load(buffer_at(cascade_.input, frame_in), 1));
        for (std::size_t place = 0; place < shape_.size(); ++place) {
            values_[place] = computed(place);
        }
        outputs.push_back(values_[cascade_.output_place]);
        for (std::size_t n = 0; n < skew_; ++n) {
            code_.carry(outputs[n], outputs[n + 1]);
        }
        const Val is_early = is_less(round, last_start);
        store(buffer_at(cascade_.output(), select(is_early, code_.whole(0), round - last_start)),
              lane_of(outputs.back(), code_.whole(0)));

        const std::vector<Val> states = next_states(round, is_early | is_less(last_frame, round));
        code_.end_loop();
        for (std::size_t n = 0; n < delays_.size(); ++n) {
            for (std::size_t section = 0; section < count_; ++section) {
                store(scope_.slot_address(plan_.slot_of[cascade_.sections[section][delays_[n]]]),
                      lane_of(states[n], code_.whole(lane_for(section))));
            }
        }
    }

private:
    /// The last section has lane 0. Neighbours lie in different vectors, where they can, since
    /// handing a whole vector on takes no work.
    [[nodiscard]] std::size_t lane_for(std::size_t section) const {
        const std::size_t from_end = count_ - 1 - section;
        return from_end % vectors_ * (lanes_ / vectors_) + from_end / vectors_;
    }

    template <class Make> Val by_section(Make make) {
        return code_.before_loop([&] {
            Val vector = code_.real(0, lanes_);
            for (std::size_t section = 0; section < count_; ++section) {
                vector = with_lane(vector, lane_for(section), make(section));
            }
            return vector;
        });
    }

    Val buffer_at(UnitId id, Val frame) {
        return advance(advance(scope_.buffers, frame),
                       plan_.buffer_of(id, Direction::across_voices));
    }

    [[nodiscard]] Val handed_on(Val outputs, Val sample) const {
        std::vector<std::size_t> picks(lanes_, lanes_);
        for (std::size_t section = 1; section < count_; ++section) {
            picks[lane_for(section)] = lane_for(section - 1);
        }
        return pick_lanes(outputs, broadcast(sample, lanes_), picks);
    }

    Val held_value(UnitId id) {
        const Unit& unit = plan_.circuit[id];
        return unit.kind == Kind::constant ? code_.real(unit.value)
                                           : load(scope_.slot_address(plan_.slot_of[id]), 1);
    }

    Val operand(std::size_t place, std::size_t n) {
        const UnitId id = plan_.circuit[shape_[place]].operands[n];
        if (plan_.circuit[id].rate < Rate::audio) {
            return by_section([&](std::size_t section) {
                return held_value(plan_.circuit[cascade_.sections[section][place]].operands[n]);
            });
        }
        const auto found = std::ranges::find(shape_, id);
        return found == shape_.end() ? input_
                                     : values_[static_cast<std::size_t>(found - shape_.begin())];
    }

    Val computed(std::size_t place) {
        const Unit& unit = plan_.circuit[shape_[place]];
        if (unit.kind == Kind::previous) {
            delays_.push_back(place);
            return code_.carried(by_section([&](std::size_t section) {
                return held_value(cascade_.sections[section][place]);
            }));
        }
        std::vector<Val> in(unit.operands.size());
        for (std::size_t n = 0; n < in.size(); ++n) {
            in[n] = operand(place, n);
        }
        return unit.kind == Kind::fused ? emit_fused(in[0], in[1], in[2])
                                        : emit_arithmetic(unit.arithmetic, in);
    }

    std::vector<Val> next_states(Val round, Val has_idle_lanes) {
        std::vector<Val> states(delays_.size());
        std::ranges::transform(delays_, states.begin(),
                               [&](std::size_t place) { return operand(place, 1); });
        states = code_.rarely(has_idle_lanes, states, [&] {
            const Val starts = by_section([&](std::size_t section) {
                return code_.real(static_cast<double>(section * skew_));
            });
            const Val frame = broadcast(to_real(round), lanes_) - starts;
            const Val is_busy = is_at_most(frame.real(0), frame) &
                                is_less(frame, broadcast(to_real(scope_.frames), lanes_));
            std::vector<Val> held = states;
            for (std::size_t n = 0; n < held.size(); ++n) {
                held[n] = select(is_busy, states[n], values_[delays_[n]]);
            }
            return held;
        });
        for (std::size_t n = 0; n < states.size(); ++n) {
            code_.carry(values_[delays_[n]], states[n]);
        }
        return states;
    }

    StageScope& scope_;
    const Plan& plan_ = scope_.plan;
    Code& code_ = scope_.code;
    const Cascade& cascade_;
    const std::vector<UnitId>& shape_;
    std::size_t count_ = cascade_.sections.size();
    std::size_t lanes_ = std::bit_ceil(count_);
    std::size_t vectors_ = std::max<std::size_t>(lanes_ / plan_.schedule.width, 1);
    /// Rounds that a sample has for passing through a section, so that no round waits for it.
    std::size_t skew_ = vectors_ == 1 ? 3 : vectors_ == 2 ? 2 : 1;

    Val input_;
    std::vector<Val> values_;         // by place
    std::vector<std::size_t> delays_; // places
};

} // namespace

void emit_cascade(StageScope& scope, const Cascade& cascade) {
    CascadeCode(scope, cascade).emit();
}

} // namespace rondo::native
