// Finds filter sections in series that have one shape, such as the four biquads of a lowpass.
#include "native/passes/stage_forms.hpp"

#include <algorithm>
#include <optional>

namespace rondo::native {
namespace {

constexpr std::size_t largest_section = 40; // units
constexpr std::size_t fewest_sections = 3;
constexpr std::size_t most_vectors = 4;

/// A section's units, each beside the matching unit of the section before.
struct Pairing {
    std::vector<UnitId> later;
    std::vector<UnitId> earlier;
    UnitId earlier_input = 0;
};

class Finder {
public:
    Finder(const Circuit& circuit, std::size_t width)
        : circuit_(circuit), most_sections_(most_vectors * width), users_(circuit.users()),
          components_(circuit.components_without_lines()), component_of_(circuit.size()),
          is_taken_(circuit.size()) {
        for (const Component& component : components_) {
            for (const UnitId id : component.members) {
                component_of_[id] = &component;
            }
        }
    }

    std::optional<Cascade> ending_at(UnitId output) {
        for (const UnitId input : possible_inputs(output)) {
            const std::optional<Pairing> pairing = pair_sections(output, input);
            if (!pairing || std::ranges::none_of(pairing->later, [&](UnitId id) {
                    return component_of_[id]->is_loop;
                })) {
                continue;
            }
            Cascade cascade{{input}, {pairing->later}};
            std::ranges::sort(cascade.sections[0]);
            cascade.output_place = place_of(cascade.sections[0], output);
            if (std::optional<Cascade> longest = grown(std::move(cascade))) {
                for (const UnitId id : units_of(*longest)) {
                    is_taken_[id] = true;
                }
                return longest;
            }
        }
        return std::nullopt;
    }

private:
    static std::size_t place_of(const std::vector<UnitId>& units, UnitId id) {
        return static_cast<std::size_t>(std::ranges::find(units, id) - units.begin());
    }

    [[nodiscard]] bool can_join(UnitId id) const {
        return circuit_[id].rate == Rate::audio && is_arithmetic_or_previous(circuit_[id]) &&
               !is_taken_[id];
    }
    [[nodiscard]] bool are_alike(UnitId a, UnitId b) const {
        return can_join(a) && can_join(b) && circuit_[a].kind == circuit_[b].kind &&
               circuit_[a].arithmetic == circuit_[b].arithmetic;
    }

    /// The units of the same kind as `output` that lead to it, nearest first.
    [[nodiscard]] std::vector<UnitId> possible_inputs(UnitId output) const {
        std::vector<UnitId> near{output};
        for (std::size_t n = 0; n < std::min(near.size(), largest_section); ++n) {
            for (const UnitId id : circuit_[near[n]].operands) {
                if (can_join(near[n]) && can_join(id) && place_of(near, id) == near.size()) {
                    near.push_back(id);
                }
            }
        }
        std::erase_if(near, [&](UnitId id) { return id == output || !are_alike(id, output); });
        return near;
    }

    /// Walks back from `output` and from `input` in step, until the first walk has met `input`.
    [[nodiscard]] std::optional<Pairing> pair_sections(UnitId output, UnitId input) const {
        Pairing pairing{{output}, {input}};
        std::optional<UnitId> earlier_input;
        for (std::size_t n = 0; n < pairing.later.size(); ++n) {
            if (n == largest_section || !are_alike(pairing.later[n], pairing.earlier[n])) {
                return std::nullopt;
            }
            for (std::size_t k = 0; k < circuit_[pairing.later[n]].operands.size(); ++k) {
                const UnitId a = circuit_[pairing.later[n]].operands[k];
                const UnitId b = circuit_[pairing.earlier[n]].operands[k];
                const std::size_t known = place_of(pairing.later, a);
                bool fits = (circuit_[a].rate == Rate::audio) == (circuit_[b].rate == Rate::audio);
                if (a == input) {
                    fits = fits && earlier_input.value_or(b) == b;
                    earlier_input = b;
                } else if (known < pairing.later.size()) {
                    fits = pairing.earlier[known] == b;
                } else if (circuit_[a].rate == Rate::audio) {
                    pairing.later.push_back(a);
                    pairing.earlier.push_back(b);
                }
                if (!fits) {
                    return std::nullopt;
                }
            }
        }
        pairing.earlier_input = earlier_input.value_or(input);
        return pairing.earlier_input != input ? std::optional(pairing) : std::nullopt;
    }

    bool add_earlier_section(Cascade& cascade) const {
        std::vector<UnitId> section = cascade.sections.front();
        const std::optional<Pairing> pairing =
            pair_sections(section[cascade.output_place], cascade.inputs[0]);
        if (!pairing || !std::ranges::is_permutation(pairing->later, section)) {
            return false;
        }
        for (UnitId& id : section) {
            id = pairing->earlier[place_of(pairing->later, id)];
        }
        cascade.sections.insert(cascade.sections.begin(), std::move(section));
        cascade.inputs[0] = pairing->earlier_input;
        return true;
    }

    [[nodiscard]] std::optional<Cascade> grown(Cascade cascade) const {
        std::optional<Cascade> longest;
        while (cascade.sections.size() < most_sections_ && add_earlier_section(cascade)) {
            if (cascade.sections.size() >= fewest_sections && is_self_contained(cascade)) {
                longest = cascade;
            }
        }
        return longest;
    }

    [[nodiscard]] bool is_self_contained(const Cascade& cascade) const {
        const std::vector<UnitId> units = units_of(cascade);
        const UnitId output = cascade.sections.back()[cascade.output_place];
        const auto is_inside = [&](UnitId id) { return std::ranges::binary_search(units, id); };
        return circuit_[cascade.inputs[0]].kind != Kind::time && !is_inside(cascade.inputs[0]) &&
               std::ranges::all_of(units, [&](UnitId id) {
                   return (id == output || std::ranges::all_of(users_[id], is_inside)) &&
                          std::ranges::all_of(component_of_[id]->members, is_inside);
               });
    }

    const Circuit& circuit_;
    std::size_t most_sections_;
    AdjacencyList users_;
    std::vector<Component> components_;
    std::vector<const Component*> component_of_;
    std::vector<bool> is_taken_;
};

} // namespace

std::vector<Cascade> find_cascades(const Circuit& circuit, std::size_t width) {
    Finder finder(circuit, width);
    std::vector<Cascade> cascades;
    for (UnitId id = circuit.size(); id-- > 0;) {
        if (std::optional<Cascade> cascade = finder.ending_at(id)) {
            cascades.push_back(std::move(*cascade));
        }
    }
    return cascades;
}

std::vector<Cascade> pair_cascades(const Circuit& circuit, std::vector<Cascade> cascades,
                                   std::size_t width) {
    constexpr std::size_t most_shared_vectors = 6;
    const AdjacencyList edges = circuit.edges_past_cuts();
    const auto feeds = [&](const Cascade& from, const Cascade& to) {
        const std::vector<bool> is_needed = reached_from(edges, to.inputs);
        return std::ranges::any_of(units_of(from), [&](UnitId id) { return is_needed[id]; });
    };
    std::vector<Cascade> paired;
    for (Cascade& cascade : cascades) {
        const auto partner = std::ranges::find_if(paired, [&](const Cascade& other) {
            const std::size_t lanes_a_chain = width / (other.inputs.size() + 1);
            return other.length() == cascade.length() &&
                   cascade.length() <= most_shared_vectors * lanes_a_chain &&
                   other.output_place == cascade.output_place &&
                   wiring_of(circuit, other.sections.back()) ==
                       wiring_of(circuit, cascade.sections.back()) &&
                   !feeds(other, cascade) && !feeds(cascade, other);
        });
        if (partner == paired.end()) {
            paired.push_back(std::move(cascade));
        } else {
            partner->inputs.push_back(cascade.inputs[0]);
            std::ranges::move(cascade.sections, std::back_inserter(partner->sections));
        }
    }
    return paired;
}

} // namespace rondo::native
