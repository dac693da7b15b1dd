// Software pipelining: in iteration n, section k works on frame n - k*skew. So a sub-block has a
// prologue and an epilogue with idle lanes, whose state is held.
#include "native/codegen/section_code.hpp"

#include <algorithm>
#include <bit>

namespace rondo::native {
namespace {

/// Neighbours in a chain lie in neighbouring vectors, since handing a whole vector on takes no
/// work. So vector v holds the sections that are v, v + vectors, ... from the end of each chain.
class CascadeCode {
public:
    CascadeCode(StageScope& scope, const Cascade& cascade) : scope_(scope), cascade_(cascade) {
        for (std::size_t vector = 0; vector < vector_count_; ++vector) {
            std::vector<const Section*> lanes(width_);
            std::vector<Val> starts(width_, code_.real(0));
            for (std::size_t lane = 0; lane < chains_ * lanes_a_chain_; ++lane) {
                if (const std::size_t from_end = from_end_of(vector, lane); from_end < length_) {
                    const std::size_t section = length_ - 1 - from_end;
                    lanes[lane] = &cascade.sections[lane / lanes_a_chain_ * length_ + section];
                    starts[lane] = code_.real(static_cast<double>(section * skew_));
                }
            }
            vectors_.emplace_back(scope, cascade.sections.back(), std::move(lanes));
            starts_.push_back(join_lanes(starts));
        }
    }

    void emit() {
        std::vector<Val> state{code_.integer(0)};
        for (const SectionCode& vector : vectors_) {
            std::ranges::copy(vector.load_state(), std::back_inserter(state));
            state.resize(state.size() + skew_, code_.real(0, width_));
        }
        const std::size_t unroll = unroll_factor(places_ * vector_count_);
        const auto edge = [&](std::vector<Val>& now) { emit_iteration(now, true); };
        code_.repeat(state, last_start_, edge);
        code_.repeat(state, scope_.frames - code_.integer(unroll - 1), [&](std::vector<Val>& now) {
            for (std::size_t n = 0; n < unroll; ++n) {
                emit_iteration(now, false);
            }
        });
        code_.repeat(state, scope_.frames + last_start_, edge);
        for (std::size_t vector = 0; vector < vector_count_; ++vector) {
            vectors_[vector].store_state(state_of(state, vector));
        }
    }

private:
    [[nodiscard]] std::size_t from_end_of(std::size_t vector, std::size_t lane) const {
        return lane % lanes_a_chain_ * vector_count_ + vector;
    }

    /// Its delays, and then its outputs of the last `skew_` iterations. The count comes before all.
    [[nodiscard]] std::span<Val> state_of(std::vector<Val>& state, std::size_t vector) const {
        const std::size_t size = vectors_.front().state_size() + skew_;
        return std::span(state).subspan(1 + vector * size, size);
    }

    Val buffer_at(UnitId id, Val frame) {
        return advance(advance(scope_.buffers, frame),
                       scope_.plan.buffer_of(id, Direction::across_voices));
    }

    /// The outputs of the sections before this vector's, or the sample at the head of a chain.
    Val handed_on(std::vector<Val>& state, std::size_t vector, Val frame) {
        const bool wraps = vector + 1 == vector_count_;
        Val inputs = state_of(state, wraps ? 0 : vector + 1).last(skew_).front();
        std::vector<std::size_t> picks(width_);
        for (std::size_t lane = 0; lane < width_; ++lane) {
            picks[lane] = wraps && (lane + 1) % lanes_a_chain_ != 0 ? (lane + 1) % width_ : lane;
        }
        inputs = shuffle_lanes(inputs, inputs, picks);
        for (std::size_t lane = 0; lane < chains_ * lanes_a_chain_; ++lane) {
            if (from_end_of(vector, lane) == length_ - 1) {
                inputs =
                    insert_lane(inputs, lane,
                                load(buffer_at(cascade_.inputs[lane / lanes_a_chain_], frame), 1));
            }
        }
        return inputs;
    }

    void emit_iteration(std::vector<Val>& state, bool has_idle_lanes) {
        const Val iteration = state.front();
        const auto within_buffer = [&](Val frame) {
            const Val is_inside =
                is_at_most(code_.integer(0), frame) & is_less(frame, scope_.frames);
            return has_idle_lanes ? select(is_inside, frame, scope_.frames) : frame;
        };
        std::vector<Val> frames;
        for (std::size_t vector = 0; vector < vector_count_; ++vector) {
            frames.push_back(broadcast(to_real(iteration), width_) - starts_[vector]);
            const Val input = handed_on(state, vector, within_buffer(iteration));
            vectors_[vector].begin(state_of(state, vector), ramp_frames_ - frames.back(),
                                   [input](const std::vector<UnitId>&) { return input; });
        }
        for (std::size_t place = 0; place < places_; ++place) {
            for (SectionCode& vector : vectors_) {
                vector.compute(place);
            }
        }
        for (std::size_t vector = 0; vector < vector_count_; ++vector) {
            const std::span<Val> own = state_of(state, vector);
            const Val is_busy = is_at_most(code_.real(0, width_), frames[vector]) &
                                is_less(frames[vector], broadcast(to_real(scope_.frames), width_));
            std::ranges::transform(vectors_[vector].next_state(), own, own.begin(),
                                   [&](Val next, Val now) {
                                       return has_idle_lanes ? select(is_busy, next, now) : next;
                                   });
            const std::span<Val> outputs = own.last(skew_);
            *std::shift_left(outputs.begin(), outputs.end(), 1) =
                vectors_[vector].value(cascade_.output_place);
        }
        for (std::size_t chain = 0; chain < chains_; ++chain) {
            const Section& last = cascade_.sections[(chain + 1) * length_ - 1];
            store(buffer_at(last[cascade_.output_place], within_buffer(iteration - last_start_)),
                  slice(state_of(state, 0).back(), chain * lanes_a_chain_, 1));
        }
        state.front() = iteration + code_.integer(1);
    }

    StageScope& scope_;
    Code& code_ = scope_.code;
    const Cascade& cascade_;
    std::size_t places_ = cascade_.sections.back().size();
    std::size_t chains_ = cascade_.inputs.size();
    std::size_t length_ = cascade_.length();
    std::size_t width_ =
        std::min(scope_.plan.schedule.width, std::bit_ceil(chains_) * std::bit_ceil(length_));
    std::size_t lanes_a_chain_ = width_ / chains_;
    std::size_t vector_count_ = (length_ + lanes_a_chain_ - 1) / lanes_a_chain_;
    /// Iterations that a sample has for passing through a section, which hide its latency.
    std::size_t skew_ = vector_count_ == 1 ? 5 : vector_count_ == 2 ? 3 : 1;
    Val last_start_ = code_.integer((length_ - 1) * skew_);
    Val ramp_frames_ = broadcast(scope_.ramp_frames(), width_);

    std::vector<SectionCode> vectors_;
    std::vector<Val> starts_; // by vector: the iteration in which each lane gets its first frame
};

} // namespace

void emit_form(StageScope& scope, const Cascade& cascade) {
    CascadeCode(scope, cascade).emit();
}

} // namespace rondo::native
