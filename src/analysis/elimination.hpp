// Solves a linear system by taking its unknowns out of the graph one by one, those with the fewest
// paths through them first. The gains may be exact functions, or their values at some frequencies.
#pragma once

#include "analysis/linear_system.hpp"

#include <map>
#include <set>

namespace rondo::analysis {

/// A Gain has `+=`, `*` and `geometric_sum`.
template <class Gain> class Elimination {
public:
    /// Only links among `members` count. The result is an unknown past the system's own.
    template <class Make>
    Elimination(const LinearSystem& system, const std::vector<VertexId>& members, Make make)
        : source_(system.source()), result_(source_ + 1) {
        for (const VertexId id : members) {
            unknowns_[id];
        }
        for (const VertexId id : members) {
            for (const Link& link : system.links[id]) {
                if (unknowns_.contains(link.from)) {
                    add(link.from, id, make(link.gain));
                }
            }
        }
        if (unknowns_.contains(source_)) {
            add(Flow::root, result_, make(std::vector<series::Monomial>{{0, 1}}));
        }
    }

    /// Gives the gain from the source to the result, if there is a path. `inspect` sees each new
    /// gain, and `close` the 1/(1 - g) of each loop g: their product is 1 over the determinant.
    std::optional<Gain> run(auto inspect, auto close) {
        std::set<std::pair<std::size_t, VertexId>> queue;
        for (const auto& [id, unknown] : unknowns_) {
            queue.emplace(unknown.paths(), id);
        }
        while (!queue.empty()) {
            const auto [paths, id] = queue.extract(queue.begin()).value();
            if (id == source_ || id == result_) {
                continue;
            }
            if (unknowns_.at(id).paths() > paths) {
                queue.emplace(unknowns_.at(id).paths(), id);
            } else {
                take_out(id, inspect, close);
            }
        }
        auto path = unknowns_[result_].inputs.extract(source_);
        return path ? std::optional(std::move(path.mapped())) : std::nullopt;
    }

private:
    struct Unknown {
        std::map<VertexId, Gain> inputs;
        std::set<VertexId> users;

        [[nodiscard]] std::size_t paths() const { return inputs.size() * users.size(); }
    };

    const Gain& add(VertexId from, VertexId to, Gain gain) {
        unknowns_[from].users.insert(to);
        std::map<VertexId, Gain>& inputs = unknowns_[to].inputs;
        const auto found = inputs.find(from);
        return found != inputs.end() ? found->second += gain
                                     : inputs.emplace(from, std::move(gain)).first->second;
    }

    void take_out(VertexId id, auto inspect, auto close) {
        Unknown gone = std::move(unknowns_.extract(id).mapped());
        gone.users.erase(id);
        if (const auto loop = gone.inputs.extract(id)) {
            const Gain echoes = loop.mapped().geometric_sum();
            close(echoes);
            for (auto& [from, gain] : gone.inputs) {
                gain = gain * echoes;
            }
        }
        for (const auto& [from, gain] : gone.inputs) {
            unknowns_.at(from).users.erase(id);
        }
        for (const VertexId user : gone.users) {
            const Gain onward = std::move(unknowns_.at(user).inputs.extract(id).mapped());
            for (const auto& [from, gain] : gone.inputs) {
                inspect(add(from, user, gain * onward));
            }
        }
    }

    VertexId source_;
    VertexId result_;
    std::map<VertexId, Unknown> unknowns_;
};

/// The unknowns that the result depends on.
inline std::vector<VertexId> unknowns_of(const LinearSystem& system) {
    std::vector<VertexId> unknowns;
    for (const Component& component : components_of(system.needs(), {Flow::root})) {
        unknowns.insert(unknowns.end(), component.members.begin(), component.members.end());
    }
    return unknowns;
}

} // namespace rondo::analysis
