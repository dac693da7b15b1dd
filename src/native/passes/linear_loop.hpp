// Reads a small feedback loop in state-space form, next = A state + input, and helps to rewrite it.
#pragma once

#include "native/ir/circuit.hpp"

#include <array>
#include <map>
#include <optional>

namespace rondo::native {

/// A unit, or nothing for a term that is known to be 0.
using Term = std::optional<UnitId>;
/// A row of A, with a term for each state. The work grows as the square of their number.
using Row = std::array<Term, 2>;

/// Each control at two trial settings: knobs and pitch at a tenth of their range, and at the top.
class TrialValues {
public:
    /// With an `input`, that signal is 1, and any other that is not made from it is NaN.
    explicit TrialValues(const Circuit& circuit, std::optional<UnitId> input = {})
        : circuit_(circuit), input_(input) {}

    std::array<double, 2> of(UnitId id);

private:
    const Circuit& circuit_;
    std::optional<UnitId> input_;
    std::vector<std::array<double, 2>> values_;
};

/// It appends units in no order, so the circuit needs `Rewrite::tidy` afterwards.
class LinearLoop {
public:
    /// A unit of the loop as a linear form: gains[0]*state0 + gains[1]*state1 + rest.
    struct Form {
        Row gains{};
        Term rest{};
        int depth = 0; // operations on the longest path from a state
    };

    /// An outcome that is assumed for one of the loop's comparisons.
    struct Case {
        UnitId comparison = 0;
        bool holds = false;
    };

    /// Its gains may change no more often than `fastest`.
    LinearLoop(Circuit& circuit, std::vector<UnitId> members, Rate fastest,
               std::optional<Case> assumed = {});

    /// The `previous` units. Empty if the loop is not linear, is too large, or must be exact.
    [[nodiscard]] const std::vector<UnitId>& states() const { return states_; }
    /// The form of the state's value in the next sample.
    [[nodiscard]] Form next_form(UnitId state) const {
        return form_of(circuit_[state].operands[1]);
    }
    /// Whether det A is near 1 or over, as in an oscillator, where gains rounded anew would drift.
    bool is_lossless(TrialValues& trial);
    /// Whether det A is 1, and neither state is just a delay of the other.
    bool is_rotation(TrialValues& trial);
    /// Replaces the state's next value by `next`, unless that value is just another state.
    void replace_next(UnitId state, UnitId next);

    UnitId make(Kind kind, std::vector<UnitId> operands, double value = 0);
    UnitId constant(double value);
    Term plus(Term a, Term b);
    Term times(Term a, Term b);
    Term negated(Term a);
    Term dot(const Row& a, const Row& b) { return plus(times(a[0], b[0]), times(a[1], b[1])); }

private:
    UnitId apply(Arithmetic operation, std::vector<UnitId> operands);
    Term determinant();
    [[nodiscard]] Form form_of(UnitId id) const;
    std::optional<Form> product_of(UnitId a, UnitId b, Rate fastest);
    std::optional<Form> form_of_member(UnitId id, Rate fastest);

    Circuit& circuit_;
    NodeId node_;
    std::optional<Case> assumed_;
    std::map<UnitId, Form> forms_;
    std::vector<UnitId> states_;
};

} // namespace rondo::native
