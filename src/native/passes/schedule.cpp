// Units get levels in order of dependence: even levels run along time, odd ones across voices.
#include "native/passes/passes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <ranges>

namespace rondo::native {
namespace {

constexpr std::size_t most_operations = 100'000;
constexpr std::size_t largest_stage = 200; // LLVM's time grows faster than a block's size
constexpr std::ptrdiff_t most_lags = 8;    // each takes a register for the whole loop

/// Memory is contiguous along time, and functions such as `exp` are too costly for silent lanes.
bool prefers_time(const Unit& unit) {
    using enum Arithmetic;
    if (unit.kind == Kind::arithmetic) {
        return (unit.arithmetic >= sqrt && unit.arithmetic <= log) || unit.is(power);
    }
    return unit.kind == Kind::line || unit.kind == Kind::tap || unit.kind == Kind::input ||
           unit.kind == Kind::hash || unit.kind == Kind::lookup || unit.kind == Kind::lag;
}

class Levels {
public:
    explicit Levels(const Circuit& circuit) : circuit_(circuit), level_(circuit.size()) {
        for (Component& component : circuit.components_past_cuts()) {
            if (is_staged(circuit[component.members.front()])) {
                std::ranges::sort(component.members);
                parts_.push_back(std::move(component));
            }
        }
    }

    /// Makes each cascade one part, in its output's position: nothing else reads its other units.
    void join(std::vector<Cascade> cascades) {
        std::vector<bool> is_inside(circuit_.size());
        for (Cascade& cascade : cascades) {
            for (const UnitId id : cascade.units()) {
                is_inside[id] = true;
            }
            cascades_.emplace(cascade.output(), std::move(cascade));
        }
        std::vector<Component> joined;
        for (Component& part : parts_) {
            if (const Cascade* cascade = cascade_of(part)) {
                joined.push_back({cascade->units(), true});
            } else if (!is_inside[part.members.front()]) {
                joined.push_back(std::move(part));
            }
        }
        parts_ = std::move(joined);
    }

    [[nodiscard]] bool has_loops() const {
        return std::ranges::any_of(parts_, &Component::is_loop);
    }
    [[nodiscard]] bool needs_time() const {
        return std::ranges::any_of(parts_, [&](const Component& part) {
            return !part.is_loop && prefers_time(circuit_[part.members.front()]);
        });
    }

    void put_all_across_voices() { std::ranges::fill(level_, 1); }

    /// ASAP scheduling. Cheap units between two loops stay with them, so that the loops overlap.
    void place_early() {
        for (const Component& part : parts_) {
            int level = 0;
            for_operands(part, [&](UnitId operand) { level = std::max(level, level_[operand]); });
            if (std::ranges::any_of(part.members, [&](UnitId id) {
                    return prefers_time(circuit_[id]) &&
                           (!part.is_loop || circuit_[id].kind == Kind::lag);
                })) {
                level += level % 2;
            } else if (part.is_loop) {
                level |= 1;
            }
            set(part, level);
        }
    }

    /// What no loop of its level needs goes along time. What depends on no loop waits until it is
    /// needed, which saves buffers and brings a tap to the stage that writes its line.
    void place_late() {
        constexpr int unused = std::numeric_limits<int>::max();
        std::vector<int> needed_at(level_.size(), unused);
        const int last = std::ranges::max(level_);
        for (const Component& part : std::views::reverse(parts_)) {
            const UnitId id = part.members.front();
            int level = level_[id];
            if (!part.is_loop && level % 2 == 1 && needed_at[id] > level) {
                ++level;
            } else if (level == 0) {
                const int needed = needed_at[std::ranges::min(
                    part.members, {}, [&](UnitId member) { return needed_at[member]; })];
                level = needed == unused ? last + last % 2 : needed / 2 * 2;
            }
            set(part, level);
            for_operands(part, [&](UnitId operand) {
                needed_at[operand] = std::min(needed_at[operand], level);
            });
        }
    }

    [[nodiscard]] std::vector<Stage> stages() const {
        std::map<int, std::vector<const Component*>> by_level;
        for (const Component& part : parts_) {
            by_level[level_[part.members.front()]].push_back(&part);
        }
        std::vector<Stage> result;
        for (const auto& [level, parts] : by_level) {
            const Stage empty{level % 2 == 0 ? Direction::along_time : Direction::across_voices};
            result.push_back(empty);
            std::ptrdiff_t lags = 0;
            bool has_closed_loop = false;
            for (const Component* part : parts) {
                const Cascade* const cascade = cascade_of(*part);
                const Unit& first = circuit_[part->members.front()];
                const bool starts_anew = first.kind == Kind::lag || first.kind == Kind::tap;
                const Stage& last = result.back();
                if (!last.units.empty() &&
                    (last.units.size() >= largest_stage || last.cascade || cascade != nullptr ||
                     (has_closed_loop && starts_anew && lags >= most_lags))) {
                    result.push_back(empty);
                    lags = 0;
                }
                has_closed_loop = part->is_loop || (has_closed_loop && !starts_anew);
                lags += std::ranges::count(part->members, Kind::lag,
                                           [&](UnitId id) { return circuit_[id].kind; });
                std::ranges::copy(part->members, std::back_inserter(result.back().units));
                if (cascade != nullptr) {
                    result.back().cascade = *cascade;
                }
            }
        }
        return result;
    }

private:
    [[nodiscard]] const Cascade* cascade_of(const Component& part) const {
        for (const UnitId id : part.members) {
            if (const auto found = cascades_.find(id); found != cascades_.end()) {
                return &found->second;
            }
        }
        return nullptr;
    }

    template <class Visit> void for_operands(const Component& part, Visit visit) const {
        for (const UnitId id : part.members) {
            const Unit& unit = circuit_[id];
            std::ranges::for_each(
                std::span(unit.operands).first(unit.is_cut ? 1 : unit.operands.size()), visit);
        }
    }

    void set(const Component& part, int level) {
        for (const UnitId id : part.members) {
            level_[id] = level;
        }
    }

    const Circuit& circuit_;
    std::vector<Component> parts_;
    std::vector<int> level_;
    std::map<UnitId, Cascade> cascades_; // by output
};

} // namespace

std::size_t choose_lanes(const Circuit& circuit, const NativeOptions& options, std::size_t width) {
    const std::optional<double> notes = options.notes;
    const Levels levels(circuit);
    if (!levels.has_loops() || options.is_monophonic()) {
        return 1;
    }
    if (levels.needs_time()) {
        return width;
    }
    // A small loop is bound by latency, so several vectors take little longer than one.
    const auto size = count_operations(circuit);
    const std::size_t most = size <= 6 && width == 8 && notes ? 8
                             : size <= 8                      ? 4
                             : size <= 24                     ? 2
                                                              : 1;
    std::size_t lanes = width;
    while (lanes < most * width && (!notes || static_cast<double>(lanes) < *notes)) {
        lanes *= 2;
    }
    return lanes;
}

Schedule schedule_stages(const Circuit& circuit, std::size_t width, std::size_t lanes) {
    if (const auto count = count_operations(circuit); count > most_operations) {
        fail((*circuit.graph)[circuit[circuit.outputs.front()].node].origin.span,
             fmt::format("this takes {} operations a sample, and the native engine compiles at "
                         "most {}",
                         count, most_operations),
             "run it with `--engine lazy`");
    }
    Levels levels(circuit);
    Schedule result{width, lanes};
    if (lanes == 1) {
        levels.join(find_cascades(circuit, width));
    }
    if (lanes > 1 && !levels.needs_time()) {
        levels.put_all_across_voices();
    } else {
        levels.place_early();
        levels.place_late();
    }
    result.stages = levels.stages();
    result.stage_of.resize(circuit.size());
    for (std::size_t stage = 0; stage < result.stages.size(); ++stage) {
        for (const UnitId id : result.stages[stage].units) {
            result.stage_of[id] = stage;
        }
    }
    return result;
}

} // namespace rondo::native
