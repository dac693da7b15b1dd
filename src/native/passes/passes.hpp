// The passes from a network to a plan. driver.cpp runs them in order, and docs/optimisations.md
// shows each on an example. `width` is the number of doubles in one of the processor's vectors.
#pragma once

#include "native/ir/options.hpp"
#include "native/ir/plan.hpp"
#include "signal/network.hpp"

namespace rondo::native {

/// Removes laziness. Throws ProgramError for what only the lazy engine can run.
Circuit lower(const Network& network);
/// Makes the knobs of a render, and a pitch that never bends, constant for each note.
Circuit freeze_controls(Circuit circuit, const NativeOptions& options);
/// Turns induction variables such as `i = 0 : i + 1` into multiples of the time, with no loop.
Circuit replace_counters(const Circuit& circuit);
/// In a render, replaces the delays that hold only zeros, as in `smooth` of a fixed pitch.
Circuit remove_silent_loops(Circuit circuit, const NativeOptions& options);
/// Sets `is_exact`. Elsewhere makes powers and quotients into products, and joins factors.
Circuit reduce_strength(Circuit circuit);
/// Multiplies out the small linear loops that have a long critical path.
Circuit shorten_loops(const Circuit& circuit, const NativeOptions& options);
/// In a render of one voice, lets small linear loops be vectorised along time.
Circuit look_ahead(Circuit circuit, const NativeOptions& options, std::size_t width);
/// Makes fused multiply-adds, and adds the newest term of a loop last.
Circuit reassociate_sums(const Circuit& circuit);
/// Sets `is_cut` on taps until no loop holds a line or a tap.
Circuit cut_loops(Circuit circuit);
/// Gives taps whose lengths differ by a constant the same length, and an offset each.
Circuit share_lengths(const Circuit& circuit);

/// How many voices should run together.
std::size_t choose_lanes(const Circuit& circuit, const NativeOptions& options, std::size_t width);
/// Throws ProgramError if the code would be too large.
Schedule schedule_stages(const Circuit& circuit, std::size_t width, std::size_t lanes);
/// Throws ProgramError if the lines would be too long.
Plan lay_out_memory(Circuit circuit, Schedule schedule);
/// The audio units that are steady at the start of an ordinary note, in order. Empty if too little
/// would be saved to be worth a second compilation.
std::vector<UnitId> find_steady_units(const Circuit& circuit, std::span<const double> knobs);
/// A second plan for the same voices, with those units as controls. `general` gains its slots.
std::optional<Plan> specialise_for_steady_state(Plan& general, std::vector<UnitId> steady_units);

// What one pass asks of another:
/// They have no unit in common, and only the output of each is read from outside it.
std::vector<Cascade> find_cascades(const Circuit& circuit, std::size_t width);
/// Whether a voice whose state and controls are all 0 gives 0, so that its lane needs no mask.
bool is_silent_when_cleared(const Circuit& circuit);

} // namespace rondo::native
