#include "native/passes/parts.hpp"

#include "native/passes/stage_forms.hpp"

#include <map>

namespace rondo::native {
namespace {

// A loop that runs a lane at a time is written out once for each lane.
constexpr std::size_t largest_inline_loop = 8;
constexpr std::size_t most_inline_units = 16;

/// Memory is contiguous along time, and functions such as `exp` are too costly for silent lanes.
bool prefers_time(const Unit& unit) {
    return is_costly(unit) || unit.kind == Kind::line || unit.kind == Kind::tap ||
           unit.kind == Kind::input || unit.kind == Kind::hash || unit.kind == Kind::lookup ||
           unit.kind == Kind::lag;
}

/// y = a*y[-1] + x, where x is a signal: a loop that follows a control must reach its fixed point.
bool is_first_order(const Circuit& circuit, const std::vector<UnitId>& loop) {
    if (loop.size() != 2 || circuit[loop[0]].kind != Kind::previous) {
        return false;
    }
    const Unit& next = circuit[loop[1]];
    return next.kind == Kind::fused && !next.is_exact &&
           std::ranges::count(next.operands, loop[0]) == 1 && next.operands[2] != loop[0] &&
           circuit[next.operands[2]].rate == Rate::audio;
}

std::vector<StageForm> find_forms(const Circuit& circuit, const Vectorisation& vectors) {
    std::vector<StageForm> forms;
    if (vectors.is_all_across) {
        return forms;
    }
    ByUnit<bool> is_taken(circuit.size());
    if (vectors.is_monophonic) {
        for (Cascade& cascade :
             pair_cascades(circuit, find_cascades(circuit, vectors.width), vectors.width)) {
            for (const UnitId id : units_of(forms.emplace_back(std::move(cascade)))) {
                is_taken[id] = true;
            }
        }
    }
    std::ranges::move(find_banks(circuit, vectors, is_taken), std::back_inserter(forms));
    std::ranges::move(find_firs(circuit, is_taken), std::back_inserter(forms));
    return forms;
}

/// Ties each form's units into one component. A form is dropped if it needs what is made from it.
std::vector<Part> parts_with_forms(const Circuit& circuit, std::vector<StageForm> forms) {
    for (;;) {
        AdjacencyList edges = circuit.edges_past_cuts();
        std::map<UnitId, std::size_t> form_at; // by its first unit
        for (std::size_t n = 0; n < forms.size(); ++n) {
            const std::vector<UnitId> units = units_of(forms[n]);
            form_at[units.front()] = n;
            for (std::size_t k = 0; k < units.size(); ++k) {
                edges[units[k]].push_back(units[(k + 1) % units.size()]);
            }
        }
        std::vector<Part> parts;
        std::vector<StageForm> kept;
        for (Component& component : components_of(edges, circuit.lines_and_outputs())) {
            if (!is_staged(circuit[component.members.front()])) {
                continue;
            }
            std::ranges::sort(component.members);
            Part& part = parts.emplace_back(Part{std::move(component.members), component.is_loop});
            if (const auto found = form_at.find(part.units.front());
                found != form_at.end() && units_of(forms[found->second]) == part.units) {
                kept.push_back(part.form = forms[found->second]);
                part.is_loop = false;
            }
        }
        if (kept.size() == forms.size()) {
            return parts;
        }
        forms = std::move(kept);
    }
}

/// With one voice, a few small loops can run among the vectors, whose work hides their latency.
void inline_small_loops(const Circuit& circuit, std::vector<Part>& parts) {
    std::vector<Part*> small;
    std::size_t units = 0;
    for (Part& part : parts) {
        if (part.is_loop && part.direction == Direction::across_voices &&
            part.units.size() <= largest_inline_loop &&
            std::ranges::none_of(part.units,
                                 [&](UnitId id) { return prefers_time(circuit[id]); })) {
            small.push_back(&part);
            units += part.units.size();
        }
    }
    for (std::size_t n = 0; units <= most_inline_units && n < small.size(); ++n) {
        small[n]->direction.reset();
    }
}

} // namespace

std::vector<Part> parts_of(const Circuit& circuit, const Vectorisation& vectors) {
    std::vector<Part> parts = parts_with_forms(circuit, find_forms(circuit, vectors));
    for (Part& part : parts) {
        const auto has_lag = [&](UnitId id) { return circuit[id].kind == Kind::lag; };
        if (std::holds_alternative<Cascade>(part.form)) {
            part.direction = Direction::across_voices;
        } else if (part.is_loop && std::ranges::none_of(part.units, has_lag)) {
            part.is_scan = vectors.may_scan && is_first_order(circuit, part.units);
            part.direction = part.is_scan ? std::nullopt : std::optional(Direction::across_voices);
        } else if (part.units.size() > 1 || prefers_time(circuit[part.units.front()])) {
            part.direction = Direction::along_time;
        }
    }
    if (vectors.is_monophonic) {
        inline_small_loops(circuit, parts);
    }
    return parts;
}

} // namespace rondo::native
