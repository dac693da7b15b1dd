#include "series/translation/iteration.hpp"

#include <algorithm>
#include <random>
#include <unordered_set>

namespace rondo::series {
namespace {

constexpr std::size_t most_tried_alone = 8;
constexpr std::size_t most_unknowns = 200;
constexpr std::size_t most_poles = 100;

/// `known`, and then large numbers of one sign with no pattern, so that they cancel only by law.
Series with_guess(const std::vector<Coefficient>& known, std::size_t seed, int sign) {
    std::minstd_rand random(static_cast<std::uint_fast32_t>(2 * seed + (sign > 0 ? 1 : 2)));
    const Stream<Coefficient> rest =
        produce<Coefficient>({}, [random, sign](Cell& target, std::vector<CellRef>&) mutable {
            return ValueCell<Coefficient>::yield(target, Coefficient(random()) * sign);
        });
    return Series::polynomial(known) + delay(known.size(), Series(rest));
}

/// As `==`, but an exact number may equal a float.
bool agree(const Coefficient& a, const Coefficient& b) {
    return (a - b).is_zero();
}

} // namespace

/// The equations that both need `member` and are needed by it, in the order of the text.
std::vector<NodeId> Iteration::named_in_loop(NodeId member) const {
    const Graph& graph = program_.graph();
    std::unordered_map<NodeId, std::vector<NodeId>> readers{{member, {}}};
    for (std::vector<NodeId> next{member}; !next.empty();) {
        const NodeId id = next.back();
        next.pop_back();
        const GraphNode& node = graph[id];
        for (const NodeId operand :
             node.op == Op::alias ? std::span(node.operand).first(1) : node.operands()) {
            if (!readers.contains(operand)) {
                next.push_back(operand);
            }
            readers[operand].push_back(id);
        }
    }
    std::vector<NodeId> named;
    std::unordered_set<NodeId> in_loop;
    for (std::vector<NodeId> next = readers[member]; !next.empty();) {
        const NodeId id = next.back();
        next.pop_back();
        if (in_loop.insert(id).second) {
            next.insert(next.end(), readers[id].begin(), readers[id].end());
            if (graph[id].is_named && graph[id].op != Op::alias && !graph[id].is_scalar) {
                named.push_back(id);
            }
        }
    }
    std::ranges::sort(named, {},
                      [&](NodeId id) { return std::pair(graph[id].origin.span.begin, id); });
    return named;
}

bool Iteration::take_over(const UnproductiveSeries& error) {
    std::vector<NodeId> named;
    for (std::size_t n = 0; n < error.loop.size() && named.empty(); ++n) {
        named = named_in_loop(error.loop[n]);
    }
    for (System& system : systems_) {
        if (std::ranges::count(named, system.unknowns.front()) > 0) {
            const bool is_new = !std::exchange(system.gives_all_terms, true);
            install(system);
            return is_new;
        }
    }
    if (named.empty() || named.size() > most_unknowns) {
        return false;
    }
    // Terms can cancel only on the way from one unknown to the next, so fewer are better.
    std::vector<std::vector<NodeId>> choices;
    for (std::size_t n = 0; n < std::min(named.size(), most_tried_alone); ++n) {
        choices.push_back({named[n]});
    }
    for (std::size_t n = 0; named.size() <= most_tried_alone && n < named.size(); ++n) {
        for (std::size_t k = 0; named.size() > 2 && k < n; ++k) {
            choices.push_back({named[k], named[n]});
        }
    }
    if (named.size() > 1) {
        choices.push_back(named);
    }
    for (const int start : {0, 1}) {
        for (const std::vector<NodeId>& unknowns : choices) {
            if (System system{unknowns, error}; find_first_terms(system, start)) {
                install(systems_.emplace_back(std::move(system)));
                return true;
            }
        }
    }
    return false;
}

void Iteration::install(System& system) {
    for (std::size_t k = 0; k < system.unknowns.size(); ++k) {
        translation_.solved[system.unknowns[k]] = [this, &system, k](const Series& equation) {
            if (!system.gives_all_terms) {
                return Series(system.terms[k].front()) + delay(1, drop(1, equation));
            }
            return Series(
                produce<Coefficient>({}, [this, &system, k, n = std::size_t{0}](
                                             Cell& target, std::vector<CellRef>&) mutable {
                    while (system.terms[k].size() <= n) {
                        if (!extend(system)) {
                            throw UnproductiveSeries(system.error);
                        }
                    }
                    return ValueCell<Coefficient>::yield(target, system.terms[k][n++]);
                }));
        };
    }
}

/// They are found as by hand: put `start` for them on the right, then what comes out, and so on.
bool Iteration::find_first_terms(System& system, int start) {
    const Terms at_start(system.unknowns.size(), {Coefficient(start)});
    system.terms = at_start;
    try {
        for (std::size_t round = 0; round <= system.unknowns.size() + 1; ++round) {
            Terms next = agreed_terms(system);
            if (std::ranges::any_of(next, &std::vector<Coefficient>::empty)) {
                return false;
            }
            const bool goes_on = std::ranges::any_of(next, [](auto& t) { return t.size() > 1; });
            bool is_constant = true;
            for (std::vector<Coefficient>& terms : next) {
                is_constant = is_constant && std::all_of(terms.begin() + 1, terms.end(),
                                                         std::mem_fn(&Coefficient::is_zero));
                terms.resize(1);
            }
            if (std::exchange(system.terms, next) == next) {
                return goes_on && !(next == at_start && is_constant && says_nothing(system));
            }
        }
    } catch (const SeriesError&) { // such as a division by an unknown that was put to 0
        return false;
    }
    return false;
}

/// `a = a*a` does, though 0 solves it.
bool Iteration::says_nothing(System& system) {
    bool is_constant = true;
    const auto guess = [&](std::size_t k) { return Series::polynomial(system.terms[k]); };
    const auto read = [&](const std::vector<Series>& sides) {
        is_constant = true;
        for (std::size_t n = 1; is_constant && n < longest_search; ++n) {
            is_constant = std::ranges::all_of(sides, [n](auto& f) { return f[n].is_zero(); });
        }
    };
    until_poles_are_known(system, [&] { try_out(system, guess, read); });
    return is_constant;
}

bool Iteration::extend(System& system) {
    Terms next = agreed_terms(system);
    bool has_grown = false;
    for (std::size_t k = 0; k < next.size(); ++k) {
        std::vector<Coefficient>& known = system.terms[k];
        const std::size_t common = std::min(known.size(), next[k].size());
        if (!std::ranges::equal(std::span(known).first(common), std::span(next[k]).first(common),
                                agree)) {
            return false;
        }
        has_grown = has_grown || next[k].size() > known.size();
        known.insert(known.end(), next[k].begin() + static_cast<std::ptrdiff_t>(common),
                     next[k].end());
    }
    return has_grown;
}

/// Of each right side, those that are the same whatever follows the known terms of the unknowns.
Iteration::Terms Iteration::agreed_terms(System& system) {
    Terms agreed(system.unknowns.size());
    const auto guess = [&](int sign) {
        return [&system, sign](std::size_t k) { return with_guess(system.terms[k], k, sign); };
    };
    const auto compare_with = [&](const std::vector<Series>& ones) {
        try_out(system, guess(-1), [&](const std::vector<Series>& others) {
            for (std::size_t k = 0; k < agreed.size(); ++k) {
                const std::size_t known = system.terms[k].size();
                agreed[k].clear();
                for (std::size_t n = 0; n <= 2 * known; ++n) {
                    ones[k].compute(std::max(known, n + 1), translation_.cancel);
                    others[k].compute(std::max(known, n + 1), translation_.cancel);
                    if (!agree(ones[k][n], others[k][n])) {
                        break;
                    }
                    agreed[k].push_back(ones[k][n]);
                }
            }
        });
    };
    until_poles_are_known(system, [&] { try_out(system, guess(1), compare_with); });
    return agreed;
}

/// A pole may be the guess's doing, so the real translation is not told of it.
void Iteration::until_poles_are_known(System& system, const std::function<void()>& trials) {
    for (;;) {
        try {
            return trials();
        } catch (const Pole& pole) {
            if (!pole.expected_by || std::ranges::count(system.unknowns, *pole.expected_by) > 0 ||
                system.poles.size() >= most_poles) {
                throw Singularity(pole);
            }
            system.poles.push_back(pole);
        }
    }
}

/// Reads the right sides, in a translation of their own in which each unknown is its guess.
void Iteration::try_out(const System& system, const std::function<Series(std::size_t)>& guess,
                        const std::function<void(const std::vector<Series>&)>& read) {
    Translation trial(translation_, Translation::Trial{});
    for (const Pole& pole : system.poles) {
        trial.poles.raise(pole);
    }
    for (std::size_t k = 0; k < system.unknowns.size(); ++k) {
        trial.solved[system.unknowns[k]] = [&guess, k](const Series&) { return guess(k); };
    }
    std::vector<Series> sides;
    sides.reserve(system.unknowns.size());
    for (const NodeId unknown : system.unknowns) {
        sides.push_back(defer([&trial, unknown] {
            trial.poles.note_use(unknown);
            return trial.equation(unknown);
        }));
    }
    trial.poles.checked([&] { read(sides); });
}

} // namespace rondo::series
