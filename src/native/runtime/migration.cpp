// Delays are matched by the names of the equations that led to them. Among those with the same
// names, the ones whose neighbourhoods in the graph are most alike pair first, and the rest in the
// order of the text. A renamed delay is still found if its neighbourhood is unchanged.
#include "native/runtime/migration.hpp"

#include "signal/noise.hpp"

#include <algorithm>
#include <map>

namespace rondo::native {
namespace {

struct Similarity {
    bool by_names;
    int radius; // how many steps of operands are compared
    bool by_numbers;
};

constexpr std::array<Similarity, 5> similarities{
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

/// Hashes each unit with its operands, `radius` steps deep and unordered: `a + b` is like `b + a`.
std::vector<std::uint64_t> neighbourhood_hashes(const Version& version,
                                                const Similarity& similarity) {
    const Circuit& circuit = version.circuit;
    std::vector<std::uint64_t> hashes(circuit.size());
    for (UnitId id = 0; id < circuit.size(); ++id) {
        hashes[id] = label_of(version, circuit[id], similarity.by_numbers);
    }
    for (int step = 0; step < similarity.radius; ++step) {
        const std::vector<std::uint64_t> nearer = hashes;
        for (UnitId id = 0; id < circuit.size(); ++id) {
            if (similarity.by_numbers || circuit[id].rate == Rate::audio) {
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

using MatchKey = std::tuple<Kind, std::string, std::uint64_t>;

std::map<MatchKey, std::vector<UnitId>>
grouped(const Version& version, const std::vector<UnitId>& delays, const Similarity& similarity) {
    const std::vector<std::uint64_t> hashes = neighbourhood_hashes(version, similarity);
    std::map<MatchKey, std::vector<UnitId>> groups;
    for (const UnitId id : delays) {
        groups[{version.circuit[id].kind, similarity.by_names ? names_of(version.circuit, id) : "",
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

std::optional<Migration> match_state(const Version& old, const Version& now) {
    Migration migration{std::vector<std::optional<UnitId>>(now.circuit.size()),
                        match_held(old, now)};
    std::vector<UnitId> given = delays_of(old.circuit);
    std::vector<UnitId> wanted = delays_of(now.circuit);
    const bool both_have_delays = !given.empty() && !wanted.empty();
    const std::size_t all_wanted = wanted.size();
    std::vector<bool> is_taken(old.circuit.size());
    for (const Similarity& similarity : similarities) {
        auto candidates = grouped(old, given, similarity);
        for (const auto& [key, targets] : grouped(now, wanted, similarity)) {
            const std::vector<UnitId>& sources = candidates[key];
            for (std::size_t n = 0; n < std::min(sources.size(), targets.size()); ++n) {
                migration.state_from[targets[n]] = sources[n];
                is_taken[sources[n]] = true;
            }
        }
        std::erase_if(given, [&](UnitId id) { return is_taken[id]; });
        std::erase_if(wanted, [&](UnitId id) { return migration.state_from[id].has_value(); });
    }
    if (both_have_delays && wanted.size() == all_wanted) {
        return std::nullopt;
    }
    return migration;
}

} // namespace rondo::native
