// A network with its laziness taken out: every unit gives sample t from samples t and earlier.
#pragma once

#include "language/graph.hpp"
#include "signal/components.hpp"
#include "signal/range.hpp"

namespace rondo::native {

using UnitId = std::uint32_t;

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
    arithmetic,
    fused,    // a, b, c: a*b + c, perhaps with one rounding
    previous, // first, s: `first`, then s
    lag,      // zero, s: s, `value` samples late; that is at most a vector, and only along time
    line,     // s, history...: remembers s; the history stands before s, oldest first
    tap,      // length, line: what the line was given `length + value` samples ago, or 0
    output,   // s; value: the channel
    alias     // s
};

/// The output channel, after left and right, that is shown and not heard.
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
    bool is_cut = false;   // a tap that runs before its line is written, which opens a loop
    bool is_exact = false; // a jump depends on it, so it must round as the lazy engine does
    Rate rate = Rate::constant;

    [[nodiscard]] bool is(Arithmetic operation) const {
        return kind == Kind::arithmetic && arithmetic == operation;
    }
    [[nodiscard]] bool is_probe() const { return kind == Kind::output && value == probe_channel; }
    /// Whether only the past of that operand is read.
    [[nodiscard]] bool is_late(std::size_t operand) const {
        return operand == 1 && (kind == Kind::previous || kind == Kind::lag ||
                                (kind == Kind::tap && lengths.lowest >= 1));
    }
};

/// It is made of its operands alone, now or a sample ago.
inline bool is_plain(const Unit& unit) {
    return unit.kind == Kind::arithmetic || unit.kind == Kind::fused || unit.kind == Kind::previous;
}

/// Once rewritten, each unit comes after its operands, late ones aside.
struct Circuit {
    const Graph* graph = nullptr;
    std::vector<Unit> units{};
    std::vector<UnitId> outputs{};

    [[nodiscard]] const Unit& operator[](UnitId id) const { return units[id]; }
    [[nodiscard]] UnitId size() const { return static_cast<UnitId>(units.size()); }
    [[nodiscard]] std::vector<std::uint32_t> use_counts() const;
    /// For each unit, those that have it as an operand.
    [[nodiscard]] AdjacencyList users() const;

    /// The edges from each unit to those operands for which `counts(unit, index)` holds.
    template <class Predicate> [[nodiscard]] AdjacencyList needs(Predicate counts) const {
        AdjacencyList result(units.size());
        for (UnitId id = 0; id < size(); ++id) {
            for (std::size_t n = 0; n < units[id].operands.size(); ++n) {
                if (counts(units[id], n)) {
                    result[id].push_back(units[id].operands[n]);
                }
            }
        }
        return result;
    }

    /// The order in which a stretch of samples can be computed, unit by unit or loop by loop.
    [[nodiscard]] std::vector<Component> components_past_cuts() const;
    /// Only loops of single-sample delays count, as lines give their samples long in advance.
    [[nodiscard]] std::vector<Component> components_without_lines() const;
};

/// A choice whose first branch is taken only while the note is young, as in `take n a ++ b`.
bool is_opening(const Circuit& circuit, const Unit& unit);

/// Marks `seeds` and all that they reach.
std::vector<bool> reached_from(const AdjacencyList& needs, std::vector<std::uint32_t> seeds);

} // namespace rondo::native
