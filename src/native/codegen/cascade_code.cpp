// Software pipelining: in iteration n, section k works on frame n - k*skew. So a sub-block has a
// prologue and an epilogue with idle lanes, whose state is held.
#include "native/codegen/stage_code.hpp"
#include "native/codegen/vector_math.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <span>

namespace rondo::native {
namespace {

class CascadeCode {
public:
    CascadeCode(StageScope& scope, const Cascade& cascade)
        : scope_(scope), cascade_(cascade), shape_(cascade.sections.back()),
          values_(shape_.size()) {}

    void emit() {
        std::vector<Val> state{code_.integer(0)};
        for (std::size_t place = 0; place < shape_.size(); ++place) {
            if (plan_.circuit[shape_[place]].kind == Kind::previous) {
                delays_.push_back(place);
                state.push_back(by_section([&](std::size_t section) {
                    return scope_.scalar_value(cascade_.sections[section][place]);
                }));
            }
        }
        state.resize(state.size() + skew_, code_.real(0, lanes_));

        const std::size_t unroll = unroll_factor(shape_.size() * vectors_);
        const auto edge = [&](std::vector<Val>& now) { emit_iteration(now, true); };
        code_.repeat(state, last_start_, edge);
        code_.repeat(state, scope_.frames - code_.integer(unroll - 1), [&](std::vector<Val>& now) {
            for (std::size_t n = 0; n < unroll; ++n) {
                emit_iteration(now, false);
            }
        });
        code_.repeat(state, scope_.frames + last_start_, edge);

        for (std::size_t n = 0; n < delays_.size(); ++n) {
            for (std::size_t section = 0; section < count_; ++section) {
                store(scope_.slot_address(plan_.slot_of[cascade_.sections[section][delays_[n]]]),
                      extract_lane(state[1 + n], code_.integer(lane_for(section))));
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
                vector = insert_lane(vector, lane_for(section), make(section));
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
        return shuffle_lanes(outputs, broadcast(sample, lanes_), picks);
    }

    Val operand(std::size_t place, std::size_t n) {
        const UnitId id = plan_.circuit[shape_[place]].operands[n];
        if (plan_.circuit[id].rate < Rate::audio) {
            Val& known = coefficients_[{place, n}];
            known = known.ref != nullptr ? known : by_section([&](std::size_t section) {
                return scope_.scalar_value(
                    plan_.circuit[cascade_.sections[section][place]].operands[n]);
            });
            return known;
        }
        const auto found = std::ranges::find(shape_, id);
        return found == shape_.end() ? input_
                                     : values_[static_cast<std::size_t>(found - shape_.begin())];
    }

    Val computed(std::size_t place) {
        const Unit& unit = plan_.circuit[shape_[place]];
        std::vector<Val> in(unit.operands.size());
        for (std::size_t n = 0; n < in.size(); ++n) {
            in[n] = operand(place, n);
        }
        return unit.kind == Kind::fused ? emit_fused(in[0], in[1], in[2])
                                        : emit_arithmetic(unit.arithmetic, in);
    }

    Val busy_lanes(Val iteration) {
        const Val starts = by_section(
            [&](std::size_t section) { return code_.real(static_cast<double>(section * skew_)); });
        const Val frame = broadcast(to_real(iteration), lanes_) - starts;
        return is_at_most(frame.real(0), frame) &
               is_less(frame, broadcast(to_real(scope_.frames), lanes_));
    }

    /// The state is the count, the delays, and the outputs of the last `skew_` iterations.
    void emit_iteration(std::vector<Val>& state, bool has_idle_lanes) {
        const Val iteration = state.front();
        const auto outputs = std::span(state).last(skew_);
        const auto within_buffer = [&](Val frame) {
            const Val is_inside =
                is_at_most(code_.integer(0), frame) & is_less(frame, scope_.frames);
            return has_idle_lanes ? select(is_inside, frame, scope_.frames) : frame;
        };
        input_ = handed_on(outputs.front(),
                           load(buffer_at(cascade_.input, within_buffer(iteration)), 1));
        for (std::size_t place = 0, delay = 0; place < shape_.size(); ++place) {
            const bool is_delay = plan_.circuit[shape_[place]].kind == Kind::previous;
            values_[place] = is_delay ? state[++delay] : computed(place);
        }
        *std::shift_left(outputs.begin(), outputs.end(), 1) = values_[cascade_.output_place];
        store(buffer_at(cascade_.output(), within_buffer(iteration - last_start_)),
              extract_lane(outputs.back(), code_.integer(0)));
        const Val is_busy = has_idle_lanes ? busy_lanes(iteration) : Val{};
        for (std::size_t n = 0; n < delays_.size(); ++n) {
            const Val next = operand(delays_[n], 1);
            state[1 + n] = has_idle_lanes ? select(is_busy, next, state[1 + n]) : next;
        }
        state.front() = iteration + code_.integer(1);
    }

    StageScope& scope_;
    const Plan& plan_ = scope_.plan;
    Code& code_ = scope_.code;
    const Cascade& cascade_;
    const std::vector<UnitId>& shape_;
    std::size_t count_ = cascade_.sections.size();
    std::size_t lanes_ = std::bit_ceil(count_);
    std::size_t vectors_ = std::max<std::size_t>(lanes_ / plan_.schedule.width, 1);
    /// Iterations that a sample has for passing through a section, which hide its latency.
    std::size_t skew_ = vectors_ == 1 ? 5 : vectors_ == 2 ? 3 : 1;
    Val last_start_ = code_.integer((count_ - 1) * skew_);

    std::map<std::pair<std::size_t, std::size_t>, Val> coefficients_; // by place and operand
    Val input_;
    std::vector<Val> values_;         // by place
    std::vector<std::size_t> delays_; // places
};

} // namespace

void emit_cascade(StageScope& scope, const Cascade& cascade) {
    CascadeCode(scope, cascade).emit();
}

} // namespace rondo::native
