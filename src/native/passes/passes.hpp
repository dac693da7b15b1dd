// The steps from a network to a circuit that is ready to be scheduled, one file each.
#pragma once

#include "native/circuit.hpp"
#include "signal/network.hpp"

namespace rondo::native {

/// Throws ProgramError for what only the lazy engine can run.
Circuit lower(const Network& network);

/// Turns `i = 0 : i + 1` and its kin into multiples of the time, which need no loop.
Circuit replace_counters(const Circuit& circuit);

/// Sets `is_exact`, and elsewhere makes powers and quotients into products, and joins factors.
Circuit reduce_strength(Circuit circuit);

/// Multiplies out the small linear loops that have a long way round.
Circuit shorten_loops(const Circuit& circuit, bool is_solo);

/// Lets small linear loops run along time. Their state is then no longer what the text names.
Circuit look_ahead(Circuit circuit, std::size_t width);

/// Fuses products into sums, and adds the newest term of a loop last.
Circuit order_sums(const Circuit& circuit);

/// Sets `is_cut` on taps until no loop holds a line or a tap.
Circuit cut_loops(Circuit circuit);

/// Gives taps whose lengths differ by a constant the same length, and an offset each.
Circuit share_lengths(const Circuit& circuit);

} // namespace rondo::native
