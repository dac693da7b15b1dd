// Reads a small feedback loop as next = A state + input, and makes units for rewriting it.
#pragma once

#include "native/circuit.hpp"

#include <array>
#include <map>
#include <optional>

namespace rondo::native {

/// A unit, or nothing for a sure 0.
using Term = std::optional<UnitId>;
/// One for each state. The work of any rewriting grows as the square of their number.
using Row = std::array<Term, 2>;

/// What the units that are not audio come to, with each knob and the pitch low, and at the top.
class TypicalValues {
public:
    explicit TypicalValues(const Circuit& circuit) : circuit_(circuit) {}

    std::array<double, 2> of(UnitId id);

private:
    const Circuit& circuit_;
    std::vector<std::array<double, 2>> values_;
};

/// What it adds to the circuit is in no order, so the circuit must be tidied afterwards.
class LinearLoop {
public:
    /// A member of the loop: its gain from each state, and the rest of it.
    struct Form {
        Row gains{};
        Term rest{};
        int depth = 0; // operations on the longest path from a state
    };

    /// Its gains may change no more often than `fastest`.
    LinearLoop(Circuit& circuit, std::vector<UnitId> members, Rate fastest);

    /// The `previous` units. Empty if the loop is not linear, is too large, or must be exact.
    [[nodiscard]] const std::vector<UnitId>& states() const { return states_; }
    /// Of what the state will be in the next sample.
    [[nodiscard]] Form next_form(UnitId state) const {
        return form_of(circuit_[state].operands[1]);
    }
    /// An oscillator never forgets, so any new rounding of its gains would add up to a drift.
    bool is_lossless(TypicalValues& typical);
    /// All that reads that next value reads `next` instead, unless it is just another state.
    void replace_next(UnitId state, UnitId next);

    UnitId make(Kind kind, std::vector<UnitId> operands, double value = 0);
    UnitId constant(double value);
    Term plus(Term a, Term b);
    Term times(Term a, Term b);
    Term negated(Term a);
    Term dot(const Row& a, const Row& b) { return plus(times(a[0], b[0]), times(a[1], b[1])); }

private:
    UnitId apply(Arithmetic operation, std::vector<UnitId> operands);
    [[nodiscard]] Form form_of(UnitId id) const;
    std::optional<Form> form_of_member(UnitId id, Rate fastest);

    Circuit& circuit_;
    NodeId node_;
    std::map<UnitId, Form> forms_;
    std::vector<UnitId> states_;
};

} // namespace rondo::native
