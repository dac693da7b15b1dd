// The intermediate representation: a causal signal-flow graph, whose operations are called units.
#pragma once

#include "language/graph.hpp"
#include "signal/components.hpp"
#include "signal/range.hpp"

#include <span>

namespace rondo::native {

using UnitId = std::uint32_t;
template <class T> using ByUnit = std::vector<T>; // indexed by UnitId

enum class Kind : std::uint8_t {
    constant, // value
    knob,     // value: its place in the list of knobs
    freq,
    velocity,
    gate,
    controller,  // value: its number
    input,       // value: the channel
    noise_start, // value: the key
    time,        // samples since the note began
    hash,        // counter: a sample of noise
    lookup,      // i: element floor(i) of the unit's table, or 0
    arithmetic,
    fused,    // a, b, c: a*b + c, a fused multiply-add where the processor has one
    previous, // first, s: a unit delay, `first : s`
    lag,      // zero, s: s delayed by `value` samples, at most a vector; only along time
    line,     // s, history...: writes s to a delay line; the history precedes s, oldest first
    tap,      // length, line: reads the line `length + value` samples back, or 0
    output,   // s; value: the channel
    alias     // s
};

/// The output channel, after left and right, that feeds the scopes and is not heard.
constexpr std::size_t probe_channel = 2;

/// How often a unit can change. Only `audio` units become machine code.
enum class Rate : std::uint8_t { constant, note, control, audio };

struct Unit {
    Kind kind = Kind::constant;
    std::vector<UnitId> operands{};
    double value = 0;
    Arithmetic arithmetic = Arithmetic::add;
    NodeId node = 0;       // where it came from, for errors
    Range range{};         // of its values
    Range lengths{};       // of a tap
    bool is_held = false;  // a knob, `freq`, `gate` or `input` as it was at the note's first sample
    bool is_cut = false;   // a tap that is read before its line is written, which breaks a loop
    bool is_exact = false; // it leads to a `floor` or the like, so must round as written
    bool is_continuous = false; // a comparison between two cases that meet, so that nothing jumps
    bool is_ramped = false;     // a control that the machine code reads as a Ramp
    Rate rate = Rate::constant;
    /// Of a lookup, or of a line whose samples are convolved with it, in place, at the end of each
    /// hop. `value` then tells tables apart.
    const Table* table = nullptr;

    [[nodiscard]] bool is(Arithmetic operation) const {
        return kind == Kind::arithmetic && arithmetic == operation;
    }
    [[nodiscard]] bool is_probe() const { return kind == Kind::output && value == probe_channel; }
    /// Those that must be computed before it: a cut tap's line need not be.
    [[nodiscard]] std::span<const UnitId> operands_in_sub_block() const {
        return std::span(operands).first(is_cut ? 1 : operands.size());
    }
    /// Whether only the past of that operand is read.
    [[nodiscard]] bool reads_past_of(std::size_t operand) const {
        return operand == 1 && (kind == Kind::previous || kind == Kind::lag ||
                                (kind == Kind::tap && lengths.lowest >= 1));
    }
};

/// Its value follows from its operands alone, now or a sample ago.
inline bool is_arithmetic_or_previous(const Unit& unit) {
    return unit.kind == Kind::arithmetic || unit.kind == Kind::fused || unit.kind == Kind::previous;
}

/// A function such as `exp`, which takes many instructions.
inline bool is_costly(const Unit& unit) {
    using enum Arithmetic;
    return unit.kind == Kind::arithmetic &&
           ((unit.arithmetic >= sqrt && unit.arithmetic <= log) || unit.arithmetic == power);
}

/// After a Rewrite the units are in topological order, but for operands whose past alone is read.
struct Circuit {
    const Graph* graph = nullptr;
    std::vector<Unit> units{};
    std::vector<UnitId> outputs{};

    [[nodiscard]] const Unit& operator[](UnitId id) const { return units[id]; }
    [[nodiscard]] UnitId size() const { return static_cast<UnitId>(units.size()); }
    /// For each unit, those that have it as an operand, once for each use.
    [[nodiscard]] AdjacencyList users() const;

    /// The edges from each unit to those operands for which `counts(unit, index)` holds.
    template <class Predicate> [[nodiscard]] AdjacencyList edges(Predicate counts) const {
        AdjacencyList result(units.size());
        for (UnitId id = 0; id < size(); ++id) {
            result[id].reserve(units[id].operands.size());
            for (std::size_t n = 0; n < units[id].operands.size(); ++n) {
                if (counts(units[id], n)) {
                    result[id].push_back(units[id].operands[n]);
                }
            }
        }
        return result;
    }

    [[nodiscard]] AdjacencyList edges_past_cuts() const {
        return edges([](const Unit& unit, std::size_t n) { return !unit.is_cut || n == 0; });
    }
    /// The roots of a schedule. Lines come first, so that each is written soon after it is read.
    [[nodiscard]] std::vector<UnitId> lines_and_outputs() const;
    /// Strongly connected components in the order of computation. A cut tap closes no loop.
    [[nodiscard]] std::vector<Component> components_past_cuts() const {
        return components_of(edges_past_cuts(), lines_and_outputs());
    }
    /// The same, but no tap closes a loop: only single-sample feedback counts.
    [[nodiscard]] std::vector<Component> components_without_lines() const;
};

/// In order.
std::vector<UnitId> marked_units(const ByUnit<bool>& is_marked);

/// A `select` on `time < n`, as from `take n a ++ b`: only a note's onset takes its first branch.
bool is_onset_select(const Circuit& circuit, const Unit& unit);

} // namespace rondo::native
