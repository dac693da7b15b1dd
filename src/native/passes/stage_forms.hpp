// Finds the parts of a circuit that have a kernel of their own: cascades, banks and FIR filters.
#pragma once

#include "native/ir/schedule.hpp"

namespace rondo::native {

/// Of a FIR filter: fewer taps are as fast in a plain stage, and more are left to one.
constexpr std::size_t fewest_fir_taps = 12;
constexpr double longest_fir = 2048;

/// They have no unit in common, and only the output of each chain is read from outside it.
std::vector<Cascade> find_cascades(const Circuit& circuit, std::size_t width);
/// Joins chains of one shape, such as the two sides of an equaliser, where that saves vectors.
std::vector<Cascade> pair_cascades(const Circuit& circuit, std::vector<Cascade> cascades,
                                   std::size_t width);
/// These use no unit that `is_taken`, and mark those that they use.
std::vector<Bank> find_banks(const Circuit& circuit, const Vectorisation& vectors,
                             ByUnit<bool>& is_taken);
std::vector<Fir> find_firs(const Circuit& circuit, const ByUnit<bool>& is_taken);

/// The largest sums whose terms are all `signals`, and whose own units are not taken.
std::vector<WeightedSum> find_weighted_sums(const Circuit& circuit, const AdjacencyList& users,
                                            const std::vector<UnitId>& signals,
                                            const ByUnit<bool>& is_taken);

/// Equal for sections whose units do the same, to the same places or to the same kind of input.
std::vector<std::size_t> wiring_of(const Circuit& circuit, const Section& section);

} // namespace rondo::native
