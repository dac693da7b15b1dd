// Tap by tap, a FIR filter takes two loads for each multiplication. This is register blocking: it
// sums eight vectors of output at once, over taps a vector apart, which then read the same vectors.
#include "native/codegen/stage_code.hpp"
#include "native/codegen/vector_math.hpp"

#include <algorithm>
#include <map>

namespace rondo::native {
namespace {

constexpr std::size_t output_vectors = 8;
constexpr std::size_t taps_a_row = 4;

class FirCode {
public:
    FirCode(StageScope& scope, const Fir& fir) : scope_(scope), fir_(fir) {
        std::size_t most_taps = 0;
        for (const WeightedSum& sum : fir.sums) {
            most_taps = std::max(most_taps, sum.terms.size());
            for (const auto& [tap, gain] : sum.terms) {
                shortest_ = std::min(shortest_, delay_of(tap));
                longest_ = std::max(longest_, delay_of(tap) + (taps_a_row - 1) * width_);
            }
        }
        window_ =
            code_.scratch(longest_ - shortest_ + block_frames + (output_vectors + 1) * width_);
        table_ = code_.scratch(most_taps * row_size);
    }

    void emit() {
        copy_window();
        std::ranges::for_each(fir_.sums, [&](const WeightedSum& sum) { emit_sum(sum); });
        for (const UnitId id : scope_.stage.units) {
            if (circuit_[id].kind == Kind::tap && buffer_of(id) != Plan::none) {
                for_each_vector(scope_.frames, [&](Val frame) {
                    store(advance(advance(scope_.buffers, frame), buffer_of(id)),
                          load(advance(advance(window_, frame), longest_ - delay_of(id)), width_));
                });
            }
        }
    }

private:
    /// A row of the table is its place in the window, its gains, and their slopes.
    static constexpr std::size_t row_size = 1 + 2 * taps_a_row;

    [[nodiscard]] std::size_t delay_of(UnitId tap) const {
        return static_cast<std::size_t>(circuit_[circuit_[tap].operands[0]].value);
    }
    [[nodiscard]] Offset buffer_of(UnitId id) const {
        return scope_.plan.buffer_of(id, Direction::along_time);
    }

    template <class Body> void for_each_vector(Val end, Body body) {
        std::vector<Val> count{code_.integer(0)};
        code_.repeat(count, end, [&](std::vector<Val>& now) {
            body(now.front());
            now.front() = now.front() + code_.integer(width_);
        });
    }

    /// The samples that the taps read, in a row. Before the note, the ring holds an earlier one.
    void copy_window() {
        const UnitId tap = fir_.sums.front().terms.front().first;
        const Slot line = scope_.plan.slot_of[circuit_[tap].operands[1]];
        const Val ring = load_address(scope_.slot_address(line));
        const Val mask = load(scope_.slot_address(line + 1), 1).bits();
        const Val first = scope_.clock - code_.integer(longest_);
        const Val before_note = scope_.slot(FixedSlot::birth) - code_.ramp(width_);
        for_each_vector(scope_.frames + code_.integer(longest_ - shortest_), [&](Val place) {
            const Val clock = first + place;
            const Val samples = load(advance(ring, clock & mask), width_);
            store(advance(window_, place),
                  select(is_less(broadcast(to_real(clock), width_), before_note), samples.real(0),
                         samples));
        });
    }

    /// Gives the number of rows, and whether any gain is ramped.
    std::pair<std::size_t, bool> fill_table(const WeightedSum& sum) {
        std::map<std::size_t, Gain> left;
        for (const auto& [tap, gain] : sum.terms) {
            left[delay_of(tap)] = gain;
        }
        const bool is_ramped = std::ranges::any_of(sum.terms, [&](const auto& term) {
            return term.second.control && circuit_[*term.second.control].is_ramped;
        });
        std::size_t rows = 0;
        for (; !left.empty(); ++rows) {
            const std::size_t last = left.begin()->first + (taps_a_row - 1) * width_;
            std::vector<Gain> gains;
            for (std::size_t n = 0; n < taps_a_row; ++n) {
                const auto taken = left.extract(last - n * width_);
                gains.push_back(taken ? taken.mapped() : Gain{.factor = 0});
            }
            const Val row = advance(table_, rows * row_size);
            const Coefficient packed = scope_.pack(gains);
            store(row, code_.integer(longest_ - last));
            store(advance(row, 1), packed.target);
            if (is_ramped) {
                store(advance(row, 1 + taps_a_row),
                      packed.slope.ref != nullptr ? packed.slope : packed.target.real(0));
            }
        }
        return {rows, is_ramped};
    }

    /// `totals` starts with a place for the count. `column` chooses the gains or the slopes.
    void add_rows(std::vector<Val>& totals, std::size_t rows, std::size_t column, Val frame) {
        totals.front() = code_.integer(0);
        code_.repeat(totals, code_.integer(rows * row_size), [&](std::vector<Val>& now) {
            const Val row = advance(table_, now.front());
            const Val samples = advance(advance(window_, frame), load(row, 1).bits());
            std::vector<Val> gains(taps_a_row);
            for (std::size_t tap = 0; tap < taps_a_row; ++tap) {
                gains[tap] = broadcast(load(advance(row, column + tap), 1), width_);
            }
            for (std::size_t n = 0; n < output_vectors + taps_a_row - 1; ++n) {
                const Val vector = load(advance(samples, n * width_), width_);
                for (std::size_t tap = 0; tap <= std::min(n, taps_a_row - 1); ++tap) {
                    if (n - tap < output_vectors) {
                        now[1 + n - tap] = emit_fused(gains[tap], vector, now[1 + n - tap]);
                    }
                }
            }
            now.front() = now.front() + code_.integer(row_size);
        });
    }

    void emit_sum(const WeightedSum& sum) {
        const std::pair<std::size_t, bool> table = fill_table(sum);
        const Val output = advance(scope_.buffers, buffer_of(sum.units.front()));
        std::vector<Val> count{code_.integer(0)};
        code_.repeat(count, scope_.frames, [&](std::vector<Val>& now) {
            const Val frame = now.front();
            std::vector<Val> totals(1 + output_vectors, code_.real(0, width_));
            if (table.second) {
                add_rows(totals, table.first, 1 + taps_a_row, frame);
                const Val gone = broadcast(to_real(frame) - scope_.ramp_frames(), width_);
                for (std::size_t n = 0; n < output_vectors; ++n) {
                    const Val lanes =
                        code_.ramp(width_) + gone.real(static_cast<double>(n * width_));
                    totals[1 + n] = totals[1 + n] * (gone + lanes);
                }
            }
            add_rows(totals, table.first, 1, frame);
            for (std::size_t n = 0; n < output_vectors; ++n) {
                // A vector that is past the end is thrown away.
                const Val place = frame + code_.integer(n * width_);
                store(select(is_less(place, scope_.frames), advance(output, place), spare_),
                      totals[1 + n]);
            }
            now.front() = frame + code_.integer(output_vectors * width_);
        });
    }

    StageScope& scope_;
    const Fir& fir_;
    const Circuit& circuit_ = scope_.plan.circuit;
    Code& code_ = scope_.code;
    std::size_t width_ = scope_.width;
    std::size_t shortest_ = ~std::size_t{0};
    std::size_t longest_ = 0; // with the gains of 0 that fill the last row
    Val window_;
    Val table_;
    Val spare_ = code_.scratch(width_);
};

} // namespace

void emit_form(StageScope& scope, const Fir& fir) {
    FirCode(scope, fir).emit();
}

} // namespace rondo::native
