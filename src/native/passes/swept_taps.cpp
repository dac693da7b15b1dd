// Under a vibrato, a line is always near its least length, and that bound gives good sub-blocks. A
// flanger's line is seldom near its least, so it pays to compute its lengths first and measure
// them.
#include "native/passes/passes.hpp"
#include "signal/noise.hpp"

namespace rondo::native {
namespace {

/// The bounds that the run time would find, with each input at an end of its range, chosen by
/// `seed`.
ByUnit<Range> bounds_at_corner(const Circuit& circuit, const std::vector<UnitId>& units,
                               std::uint64_t seed) {
    ByUnit<Range> ranges(circuit.size());
    for (const UnitId id : units) {
        const Unit& unit = circuit[id];
        const auto operand = [&](std::size_t n) {
            return n < unit.operands.size() ? ranges[unit.operands[n]] : Range{};
        };
        const double end = hash_bits(seed * circuit.size() + id + 1) >> 63U != 0
                               ? unit.range.highest
                               : unit.range.lowest;
        ranges[id] = unit.is_ramped ? unit.range
                     : unit.kind == Kind::arithmetic
                         ? range_of(unit.arithmetic, operand(0), operand(1), operand(2))
                     : unit.rate < Rate::audio ? Range{end, end}
                                               : unit.range;
    }
    return ranges;
}

} // namespace

std::vector<UnitId> find_swept_taps(const Circuit& circuit) {
    constexpr std::uint64_t corners = 16;
    constexpr double widest_vibrato = 1.5; // the longest length over the shortest
    std::vector<UnitId> taps;
    for (UnitId id = 0; id < circuit.size(); ++id) {
        if (circuit[id].is_cut) {
            taps.push_back(id);
        }
    }
    const std::vector<bool> is_after_cut = reached_from(circuit.users(), taps);
    const auto length_of = [&](UnitId tap) { return circuit[tap].operands[0]; };
    std::erase_if(taps, [&](UnitId id) {
        return !is_staged(circuit[length_of(id)]) || is_after_cut[length_of(id)];
    });

    std::vector<UnitId> lengths(taps.size());
    std::ranges::transform(taps, lengths.begin(), length_of);
    const std::vector<UnitId> in_lengths = marked_units(reached_from(
        circuit.edges([](const Unit& unit, std::size_t) { return unit.kind == Kind::arithmetic; }),
        std::move(lengths)));
    ByUnit<bool> is_swept(circuit.size());
    for (std::uint64_t seed = 0; seed < corners && !taps.empty(); ++seed) {
        const ByUnit<Range> ranges = bounds_at_corner(circuit, in_lengths, seed);
        for (const UnitId id : taps) {
            const Range range = ranges[length_of(id)];
            is_swept[id] = is_swept[id] || range.highest > widest_vibrato * range.lowest + 1;
        }
    }
    return marked_units(is_swept);
}

} // namespace rondo::native
