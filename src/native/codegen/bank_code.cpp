// A bank reads and writes buffers along time, like the stages round it, but its vectors hold
// sections. So it works on square tiles, which it transposes on the way in and out. A large bank
// takes several passes over the sub-block, each with as many vectors as the registers hold.
#include "native/codegen/section_code.hpp"
#include "native/codegen/transpose.hpp"
#include "native/codegen/vector_math.hpp"

#include <algorithm>
#include <bit>
#include <set>

namespace rondo::native {
namespace {

constexpr std::size_t most_vectors_a_pass = 4; // enough to hide the latency of a loop

class BankPass {
public:
    /// `begun` has the sums that an earlier pass has written to.
    BankPass(StageScope& scope, const Bank& bank, std::span<const Section> sections,
             std::size_t width, std::set<UnitId>& begun)
        : scope_(scope), width_(width), places_(sections.front().size()) {
        for (std::size_t first = 0; first < sections.size(); first += width) {
            std::vector<const Section*> lanes(width);
            for (std::size_t lane = 0; lane < width && first + lane < sections.size(); ++lane) {
                lanes[lane] = &sections[first + lane];
            }
            vectors_.emplace_back(scope, sections.front(), std::move(lanes));
        }
        for (const WeightedSum& sum : bank.sums) {
            if (std::vector<Product> products = products_in(sum); !products.empty()) {
                const UnitId root = sum.units.front();
                sums_.push_back({root, std::move(products), !begun.insert(root).second});
            }
        }
    }

    void emit() {
        std::vector<Val> state{code_.integer(0)};
        for (const SectionCode& vector : vectors_) {
            std::ranges::copy(vector.load_state(), std::back_inserter(state));
        }
        last_state_ = code_.scratch(state.size() * width_);
        code_.repeat(state, scope_.frames, [&](std::vector<Val>& now) { emit_tile(now); });
        for (std::size_t n = 1; n < state.size(); ++n) {
            state[n] = load(advance(last_state_, n * width_), width_);
        }
        for (std::size_t vector = 0; vector < vectors_.size(); ++vector) {
            vectors_[vector].store_state(state_of(state, vector));
        }
    }

private:
    struct Product {
        std::size_t vector = 0;
        std::size_t place = 0;
        Coefficient gain;
    };

    struct Sum {
        UnitId root = 0;
        std::vector<Product> products;
        bool is_begun = false;
    };

    std::vector<Product> products_in(const WeightedSum& sum) {
        const std::map<UnitId, Gain> gain_of(sum.terms.begin(), sum.terms.end());
        std::vector<Product> products;
        for (std::size_t n = 0; n < vectors_.size() * places_; ++n) {
            const std::size_t vector = n / places_;
            const std::size_t place = n % places_;
            std::vector<Gain> gains;
            for (const Section* section : vectors_[vector].lanes()) {
                const auto found =
                    section != nullptr ? gain_of.find((*section)[place]) : gain_of.end();
                gains.push_back(found != gain_of.end() ? found->second : Gain{.factor = 0});
            }
            if (std::ranges::count(gains, 0.0, &Gain::factor) < std::ssize(gains)) {
                products.push_back({vector, place, scope_.pack(gains)});
            }
        }
        return products;
    }

    [[nodiscard]] std::span<Val> state_of(std::vector<Val>& state, std::size_t vector) const {
        const std::size_t size = vectors_.front().state_size();
        return std::span(state).subspan(1 + vector * size, size);
    }

    [[nodiscard]] Offset buffer_of(UnitId id) const {
        return scope_.plan.buffer_of(id, Direction::along_time);
    }
    [[nodiscard]] Val tile_of(UnitId id) const { return advance(tile_, buffer_of(id)); }

    Val input(const std::vector<UnitId>& units, std::size_t step) {
        if (std::ranges::count(units, units.front()) == std::ssize(units)) {
            return broadcast(load(advance(tile_of(units.front()), step), 1), width_);
        }
        std::vector<Val>& rows = inputs_[units];
        if (rows.empty()) {
            for (const UnitId id : units) {
                rows.push_back(tile_of(id));
            }
            rows = load_transposed(rows);
        }
        return rows[step];
    }

    void emit_step(std::vector<Val>& state, std::size_t step, Val ramp_left) {
        for (std::size_t vector = 0; vector < vectors_.size(); ++vector) {
            vectors_[vector].begin(
                state_of(state, vector), ramp_left,
                [this, step](const std::vector<UnitId>& units) { return input(units, step); });
        }
        for (std::size_t place = 0; place < places_; ++place) {
            for (SectionCode& vector : vectors_) {
                vector.compute(place);
            }
        }
        for (std::size_t vector = 0; vector < vectors_.size(); ++vector) {
            std::ranges::copy(vectors_[vector].next_state(), state_of(state, vector).begin());
        }
    }

    [[nodiscard]] Val total_of(const Sum& sum, Val ramp_left) const {
        Val total;
        for (const auto& [vector, place, gain] : sum.products) {
            const Val value = vectors_[vector].value(place);
            total = total.ref != nullptr ? emit_fused(gain.at(ramp_left), value, total)
                                         : gain.at(ramp_left) * value;
        }
        return total;
    }

    /// The last tile may run past the sub-block, so the state is put aside at the last frame.
    void emit_tile(std::vector<Val>& state) {
        const Val frame = state.front();
        tile_ = advance(scope_.buffers, frame);
        const Val ramp_at_start = broadcast(ramp_frames_ - to_real(frame), width_);
        const Val ramp_at_middle =
            ramp_at_start - ramp_at_start.real(static_cast<double>(width_ - 1) / 2);
        std::vector<std::vector<Val>> totals(sums_.size());
        std::vector<std::vector<Val>> values(vectors_.size() * places_);
        for (std::size_t step = 0; step < width_; ++step) {
            const Val ramp_left =
                scope_.plan.shortest_ramp > 0
                    ? ramp_at_middle
                    : ramp_at_start - ramp_at_start.real(static_cast<double>(step));
            emit_step(state, step, ramp_left);
            for (std::size_t n = 0; n < sums_.size(); ++n) {
                totals[n].push_back(total_of(sums_[n], ramp_left));
            }
            for (std::size_t n = 0; n < values.size(); ++n) {
                values[n].push_back(vectors_[n / places_].value(n % places_));
            }
            code_.if_unlikely(is_equal(scope_.frames - frame, code_.integer(step + 1)), {}, [&] {
                for (std::size_t n = 1; n < state.size(); ++n) {
                    store(advance(last_state_, n * width_), state[n]);
                }
                return std::vector<Val>{};
            });
        }
        for (std::size_t n = 0; n < sums_.size(); ++n) {
            const Val address = tile_of(sums_[n].root);
            const Val total = sum_rows(totals[n]);
            store(address, sums_[n].is_begun ? load(address, width_) + total : total);
        }
        for (std::size_t n = 0; n < values.size(); ++n) {
            store_outputs(vectors_[n / places_], n % places_, values[n]);
        }
        state.front() = frame + code_.integer(width_);
    }

    void store_outputs(const SectionCode& vector, std::size_t place, std::vector<Val>& rows) const {
        const auto is_read = [&](const Section* section) {
            return section != nullptr && buffer_of((*section)[place]) != Plan::none;
        };
        if (std::ranges::none_of(vector.lanes(), is_read)) {
            return;
        }
        transpose(rows);
        for (std::size_t lane = 0; lane < width_; ++lane) {
            if (const Section* section = vector.lanes()[lane]; is_read(section)) {
                store(tile_of((*section)[place]), rows[lane]);
            }
        }
    }

    StageScope& scope_;
    Code& code_ = scope_.code;
    std::size_t width_;
    std::size_t places_;
    Val ramp_frames_ = scope_.ramp_frames();
    std::vector<SectionCode> vectors_;
    std::vector<Sum> sums_;
    Val last_state_;
    Val tile_;
    std::map<std::vector<UnitId>, std::vector<Val>> inputs_; // transposed
};

} // namespace

void emit_form(StageScope& scope, const Bank& bank) {
    const std::size_t width = std::min(scope.width, std::bit_ceil(bank.sections.size()));
    std::set<UnitId> begun;
    for (std::span left(bank.sections); !left.empty();) {
        const std::size_t vectors = (left.size() + width - 1) / width;
        const std::size_t passes = (vectors + most_vectors_a_pass - 1) / most_vectors_a_pass;
        const std::size_t count = std::min(left.size(), (vectors + passes - 1) / passes * width);
        BankPass(scope, bank, left.first(count), width, begun).emit();
        left = left.subspan(count);
    }
}

} // namespace rondo::native
