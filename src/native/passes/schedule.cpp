// Units get levels in order of dependence: even levels run along time, odd ones across voices.
#include "native/passes/parts.hpp"
#include "native/passes/passes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <ranges>
#include <set>

namespace rondo::native {
namespace {

constexpr std::size_t most_operations = 100'000;
constexpr std::size_t largest_stage = 200; // LLVM's time grows faster than a block's size
constexpr std::ptrdiff_t most_lags = 8;    // each takes a register for the whole loop

/// Deals the parts of one level into stages, in order.
class StageFiller {
public:
    StageFiller(const Circuit& circuit, Direction direction, std::vector<Stage>& stages)
        : circuit_(circuit), direction_(direction), stages_(stages) {
        begin_stage();
    }

    void add(const Part& part) {
        const Unit& first = circuit_[part.units.front()];
        const bool is_inline =
            part.is_loop && !part.direction && direction_ == Direction::along_time;
        const bool is_slow =
            is_inline ? !part.is_scan : direction_ == Direction::along_time && is_costly(first);
        const bool starts_anew = first.kind == Kind::lag || first.kind == Kind::tap;
        // Loop fission: the processor overlaps the iterations of a loop only if each is short.
        const bool is_second_slow = is_slow && waits_for_slow(part);
        const Stage& last = stages_.back();
        const bool may_skew = is_inline && std::ranges::all_of(last.units, [&](UnitId id) {
                                  return can_run_ahead(circuit_[id]);
                              });
        if (!last.units.empty() && (last.units.size() >= largest_stage || !last.is_plain() ||
                                    part.form.index() > 0 || (is_second_slow && !may_skew) ||
                                    (has_closed_loop_ && starts_anew && lags_ >= most_lags))) {
            begin_stage();
        } else if (is_second_slow) {
            stages_.back().units_ahead = last.units.size();
        }
        if (is_slow || waits_for_slow(part)) {
            slow_.insert(part.units.begin(), part.units.end());
        }
        has_closed_loop_ = part.is_loop || (has_closed_loop_ && !starts_anew);
        lags_ +=
            std::ranges::count(part.units, Kind::lag, [&](UnitId id) { return circuit_[id].kind; });
        Stage& stage = stages_.back();
        std::ranges::copy(part.units, std::back_inserter(stage.units));
        stage.form = part.form;
        if (is_inline) {
            stage.loops.push_back({part.units, part.is_scan});
        }
    }

private:
    void begin_stage() {
        stages_.push_back({direction_});
        slow_.clear();
        lags_ = 0;
    }

    [[nodiscard]] bool can_run_ahead(const Unit& unit) const {
        return (unit.kind == Kind::input || unit.kind == Kind::arithmetic ||
                unit.kind == Kind::fused) &&
               std::ranges::none_of(unit.operands,
                                    [&](UnitId id) { return circuit_[id].kind == Kind::time; });
    }

    [[nodiscard]] bool waits_for_slow(const Part& part) const {
        return std::ranges::any_of(part.units, [&](UnitId id) {
            return std::ranges::any_of(circuit_[id].operands_in_sub_block(),
                                       [&](UnitId operand) { return slow_.contains(operand); });
        });
    }

    const Circuit& circuit_;
    Direction direction_;
    std::vector<Stage>& stages_;
    std::set<UnitId> slow_; // this stage's costly functions and loops, and what is made from them
    std::ptrdiff_t lags_ = 0;
    bool has_closed_loop_ = false;
};

class Levels {
public:
    Levels(const Circuit& circuit, Schedule& schedule)
        : circuit_(circuit), schedule_(schedule), parts_(parts_of(circuit, schedule)),
          level_(circuit.size(), 1) {}

    /// Otherwise all is across voices.
    void mix_directions() {
        place_early();
        schedule_.swept_taps = find_swept_taps(circuit_);
        for (const UnitId tap : schedule_.swept_taps) {
            const int level = level_[circuit_[tap].operands[0]];
            first_cut_level_ = std::max(first_cut_level_, level + level % 2 + 2);
        }
        if (first_cut_level_ > 0) {
            place_early();
        }
        place_late();
    }

    void make_stages() {
        std::map<int, std::vector<const Part*>> by_level;
        for (const Part& part : parts_) {
            by_level[level_[part.units.front()]].push_back(&part);
        }
        for (const auto& [level, parts] : by_level) {
            StageFiller filler(circuit_,
                               level % 2 == 0 ? Direction::along_time : Direction::across_voices,
                               schedule_.stages);
            for (const Part* part : parts) {
                filler.add(*part);
            }
            if (level <= first_cut_level_ - 2) {
                schedule_.lead_stages = schedule_.stages.size();
            }
        }
    }

private:
    /// ASAP scheduling. Cheap units between two loops stay with them, so that the loops overlap.
    void place_early() {
        std::ranges::fill(level_, 0);
        for (const Part& part : parts_) {
            int level = circuit_[part.units.front()].is_cut ? first_cut_level_ : 0;
            for_operands(part, [&](UnitId operand) { level = std::max(level, level_[operand]); });
            if (part.direction) {
                level = part.direction == Direction::along_time ? level + level % 2 : level | 1;
            }
            set(part, level);
        }
    }

    /// What no loop of its level needs goes along time. What depends on no loop waits until it is
    /// needed, which saves buffers and brings a tap to the stage that writes its line.
    void place_late() {
        constexpr int unused = std::numeric_limits<int>::max();
        std::vector<int> needed_at(level_.size(), unused);
        for (const UnitId tap : schedule_.swept_taps) {
            needed_at[circuit_[tap].operands[0]] = first_cut_level_ - 2;
        }
        const int last = std::ranges::max(level_);
        for (const Part& part : std::views::reverse(parts_)) {
            int level = level_[part.units.front()];
            const int needed = needed_at[std::ranges::min(
                part.units, {}, [&](UnitId member) { return needed_at[member]; })];
            if (!part.direction && level % 2 == 1 && needed > level) {
                ++level;
            } else if (level == 0 || level == first_cut_level_) {
                level = needed == unused ? last + last % 2 : needed / 2 * 2;
            }
            set(part, level);
            for_operands(part, [&](UnitId operand) {
                needed_at[operand] = std::min(needed_at[operand], level);
            });
        }
    }

    template <class Visit> void for_operands(const Part& part, Visit visit) const {
        for (const UnitId id : part.units) {
            std::ranges::for_each(circuit_[id].operands_in_sub_block(), visit);
        }
    }

    void set(const Part& part, int level) {
        for (const UnitId id : part.units) {
            level_[id] = level;
        }
    }

    const Circuit& circuit_;
    Schedule& schedule_;
    std::vector<Part> parts_;
    std::vector<int> level_;
    int first_cut_level_ = 0;
};

/// A small loop is bound by latency, so several vectors of voices take little longer than one.
std::size_t lanes_for_loops(std::size_t operations, std::optional<double> notes,
                            std::size_t width) {
    const std::size_t most = operations <= 6 && width == 8 && notes ? 8
                             : operations <= 8                      ? 4
                             : operations <= 24                     ? 2
                                                                    : 1;
    std::size_t lanes = width;
    while (lanes < most * width && (!notes || static_cast<double>(lanes) < *notes)) {
        lanes *= 2;
    }
    return lanes;
}

} // namespace

Vectorisation choose_vectorisation(const Circuit& circuit, const NativeOptions& options,
                                   std::size_t width) {
    if (const auto count = count_operations(circuit); count > most_operations) {
        fail((*circuit.graph)[circuit[circuit.outputs.front()].node].origin.span,
             fmt::format("this takes {} operations a sample, and the native engine compiles at "
                         "most {}",
                         count, most_operations),
             "run it with `--engine lazy`");
    }
    // The more notes there are to fill the lanes, the larger a bank must be to beat them.
    const bool has_many_notes = options.notes && *options.notes >= static_cast<double>(width);
    Vectorisation vectors{.width = width,
                          .is_monophonic = options.is_monophonic(),
                          .may_scan = options.may_scan(width),
                          .fewest_in_bank = options.is_monophonic() ? 4U
                                            : has_many_notes        ? 32U
                                                                    : 8U};
    if (vectors.is_monophonic) {
        return vectors;
    }
    const std::vector<Part> parts = parts_of(circuit, vectors);
    const auto has = [&](Direction direction) {
        return std::ranges::find(parts, direction, &Part::direction) != parts.end();
    };
    if (has(Direction::along_time)) {
        vectors.lanes = has(Direction::across_voices) ? width : 1;
    } else if (std::ranges::any_of(parts, &Part::is_loop)) {
        vectors.lanes = lanes_for_loops(count_operations(circuit), options.notes, width);
        vectors.is_all_across = true;
    }
    return vectors;
}

Schedule schedule_stages(const Circuit& circuit, const Vectorisation& vectors) {
    Schedule schedule{vectors};
    Levels levels(circuit, schedule);
    if (!vectors.is_all_across) {
        levels.mix_directions();
    }
    levels.make_stages();
    schedule.stage_of.resize(circuit.size());
    for (std::size_t stage = 0; stage < schedule.stages.size(); ++stage) {
        for (const UnitId id : schedule.stages[stage].units) {
            schedule.stage_of[id] = stage;
        }
    }
    return schedule;
}

} // namespace rondo::native
