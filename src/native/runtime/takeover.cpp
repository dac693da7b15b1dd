// Delays are matched by the names of the equations that led to them. Among those with the same
// names, the ones whose surroundings are most alike pair first, and the rest in the order of the
// text. What has been renamed is still found if its surroundings are the very same.
#include "native/runtime/takeover.hpp"

#include "signal/noise.hpp"

#include <algorithm>
#include <map>

namespace rondo::native {
namespace {

struct Likeness {
    bool by_names;
    int radius; // how many steps of operands are compared
    bool by_numbers;
};

constexpr std::array<Likeness, 5> likenesses{
    {{true, 12, true}, {true, 6, false}, {true, 1, false}, {true, 0, false}, {false, 12, true}}};

std::uint64_t label_of(const Version& version, const Unit& unit, bool by_numbers) {
    if (!by_numbers && unit.rate < Rate::audio) {
        return 0;
    }
    const std::uint64_t number =
        unit.kind == Kind::knob
            ? std::hash<std::string>()(version.knobs[static_cast<std::size_t>(unit.value)].name)
            : std::bit_cast<std::uint64_t>(unit.value);
    return hash_bits(number + 1) + (static_cast<std::uint64_t>(unit.kind) << 8U) +
           static_cast<std::uint64_t>(unit.arithmetic);
}

/// Operands count in no order, so that `a + b` is like `b + a`.
std::vector<std::uint64_t> surroundings(const Version& version, const Likeness& likeness) {
    const Circuit& circuit = version.circuit;
    std::vector<std::uint64_t> hashes(circuit.size());
    for (UnitId id = 0; id < circuit.size(); ++id) {
        hashes[id] = label_of(version, circuit[id], likeness.by_numbers);
    }
    for (int step = 0; step < likeness.radius; ++step) {
        const std::vector<std::uint64_t> nearer = hashes;
        for (UnitId id = 0; id < circuit.size(); ++id) {
            if (likeness.by_numbers || circuit[id].rate == Rate::audio) {
                for (const UnitId operand : circuit[id].operands) {
                    hashes[id] += hash_bits(nearer[operand] + 1);
                }
            }
        }
    }
    return hashes;
}

const Origin& origin_of(const Circuit& circuit, UnitId id) {
    return (*circuit.graph)[circuit[id].node].origin;
}

std::string names_of(const Circuit& circuit, UnitId id) {
    std::string names;
    for (const NamePath* step = origin_of(circuit, id).path; step != nullptr; step = step->outer) {
        names.append(step->name).push_back(' ');
    }
    return names;
}

/// In the order of the text.
std::vector<UnitId> delays_of(const Circuit& circuit) {
    std::vector<UnitId> delays;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].kind == Kind::previous || circuit[id].kind == Kind::line) {
            delays.push_back(id);
        }
    }
    std::ranges::stable_sort(delays, {},
                             [&](UnitId id) { return origin_of(circuit, id).span.begin; });
    return delays;
}

using Kinship = std::tuple<Kind, std::string, std::uint64_t>;

std::map<Kinship, std::vector<UnitId>>
grouped(const Version& version, const std::vector<UnitId>& delays, const Likeness& likeness) {
    const std::vector<std::uint64_t> hashes = surroundings(version, likeness);
    std::map<Kinship, std::vector<UnitId>> groups;
    for (const UnitId id : delays) {
        groups[{version.circuit[id].kind, likeness.by_names ? names_of(version.circuit, id) : "",
                hashes[id]}]
            .push_back(id);
    }
    return groups;
}

std::vector<std::pair<UnitId, UnitId>> match_held(const Version& old, const Version& now) {
    const auto key_of = [](const Version& version, const Unit& unit) {
        const Knob* knob = unit.kind == Kind::knob
                               ? &version.knobs[static_cast<std::size_t>(unit.value)]
                               : nullptr;
        return std::pair(label_of(version, unit, true), knob != nullptr ? knob->initial : 0);
    };
    std::map<std::pair<std::uint64_t, double>, UnitId> before;
    for (UnitId id = 0; id < old.circuit.size(); ++id) {
        if (old.circuit[id].is_held) {
            before.emplace(key_of(old, old.circuit[id]), id);
        }
    }
    std::vector<std::pair<UnitId, UnitId>> pairs;
    for (UnitId id = 0; id < now.circuit.size(); ++id) {
        const auto found =
            now.circuit[id].is_held ? before.find(key_of(now, now.circuit[id])) : before.end();
        if (found != before.end()) {
            pairs.emplace_back(id, found->second);
        }
    }
    return pairs;
}

} // namespace

std::optional<Takeover> plan_takeover(const Version& old, const Version& now) {
    Takeover takeover{std::vector<std::optional<UnitId>>(now.circuit.size()), match_held(old, now)};
    std::vector<UnitId> given = delays_of(old.circuit);
    std::vector<UnitId> wanted = delays_of(now.circuit);
    const bool both_have_delays = !given.empty() && !wanted.empty();
    const std::size_t all_wanted = wanted.size();
    std::vector<bool> is_taken(old.circuit.size());
    for (const Likeness& likeness : likenesses) {
        auto offers = grouped(old, given, likeness);
        for (const auto& [kinship, heirs] : grouped(now, wanted, likeness)) {
            const std::vector<UnitId>& offer = offers[kinship];
            for (std::size_t n = 0; n < std::min(offer.size(), heirs.size()); ++n) {
                takeover.state_from[heirs[n]] = offer[n];
                is_taken[offer[n]] = true;
            }
        }
        std::erase_if(given, [&](UnitId id) { return is_taken[id]; });
        std::erase_if(wanted, [&](UnitId id) { return takeover.state_from[id].has_value(); });
    }
    if (both_have_delays && wanted.size() == all_wanted) {
        return std::nullopt;
    }
    return takeover;
}

} // namespace rondo::native
