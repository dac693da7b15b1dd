#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"

#include <algorithm>
#include <numeric>

namespace rondo::native {
namespace {

/// Optimistic constant propagation: every unit is 0 until shown not to be, so a loop can stay 0.
class ZeroPropagation {
public:
    ZeroPropagation(const Circuit& circuit, bool is_cleared)
        : circuit_(circuit), is_cleared_(is_cleared), is_zero_(circuit.size(), true) {
        const AdjacencyList users = circuit.users();
        std::vector<UnitId> worklist(circuit.size());
        std::iota(worklist.rbegin(), worklist.rend(), UnitId{0});
        while (!worklist.empty()) {
            const UnitId id = worklist.back();
            worklist.pop_back();
            if (is_zero_[id] && !stays_zero(circuit[id])) {
                is_zero_[id] = false;
                worklist.insert(worklist.end(), users[id].begin(), users[id].end());
            }
        }
    }

    bool operator()(UnitId id) const { return is_zero_[id]; }

private:
    /// A signal may become infinite, and 0 times that is not 0.
    [[nodiscard]] bool is_zero_product(UnitId a, UnitId b) const {
        return (is_zero_[a] && (is_zero_[b] || circuit_[b].rate < Rate::audio)) ||
               (is_zero_[b] && circuit_[a].rate < Rate::audio);
    }

    [[nodiscard]] bool stays_zero(const Unit& unit) const {
        using enum Arithmetic;
        const std::vector<UnitId>& in = unit.operands;
        if (unit.kind == Kind::constant) {
            return unit.value == 0;
        }
        if (is_cleared_ && unit.rate < Rate::audio) {
            return true;
        }
        if (unit.kind == Kind::previous) {
            return is_zero_[in[1]] && (is_cleared_ || is_zero_[in[0]]);
        }
        if (unit.is(multiply) || unit.kind == Kind::fused) {
            return is_zero_product(in[0], in[1]) && (in.size() == 2 || is_zero_[in[2]]);
        }
        if (unit.is(subtract) && in[0] == in[1] && unit.rate < Rate::audio) {
            return true;
        }
        return (unit.is(add) || unit.is(subtract) || unit.is(negate) ||
                unit.kind == Kind::output) &&
               std::ranges::all_of(in, [&](UnitId id) { return is_zero_[id]; });
    }

    const Circuit& circuit_;
    bool is_cleared_;
    std::vector<bool> is_zero_;
};

} // namespace

/// This hides a blow-up in what is muted, so it is not for a patch that is being worked on.
Circuit remove_muted(Circuit circuit, const NativeOptions& options) {
    if (!options.is_preset) {
        return circuit;
    }
    return Rewrite::apply(circuit, [](Rewrite& rewrite, UnitId /*old*/, Unit unit) {
        const auto is_zero = [&](std::size_t n) {
            return rewrite.is_constant(unit.operands[n], 0);
        };
        const bool is_muted = unit.is(Arithmetic::multiply) && (is_zero(0) || is_zero(1));
        return is_muted ? rewrite.constant(0) : rewrite.add(std::move(unit));
    });
}

/// Only the delays are replaced, so a gain that is NaN still shows, unless only the delay is read.
Circuit remove_silent_loops(Circuit circuit, const NativeOptions& options) {
    // After a live edit, a loop with no input may still be ringing.
    if (!options.is_offline && !options.is_preset) {
        return circuit;
    }
    const ZeroPropagation is_zero(circuit, false);
    return Rewrite::apply(circuit, [&](Rewrite& rewrite, UnitId id, Unit unit) {
        return unit.kind == Kind::previous && is_zero(id) ? rewrite.constant(0)
                                                          : rewrite.add(std::move(unit));
    });
}

bool is_silent_when_cleared(const Circuit& circuit) {
    return std::ranges::all_of(circuit.outputs, ZeroPropagation(circuit, true));
}

} // namespace rondo::native
