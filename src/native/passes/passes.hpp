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
/// In a preset, drops whatever is multiplied by a constant 0.
Circuit remove_muted(Circuit circuit, const NativeOptions& options);
/// In a render or a preset, replaces the delays that hold only zeros, as in `smooth` of a fixed
/// pitch.
Circuit remove_silent_loops(Circuit circuit, const NativeOptions& options);
/// For one voice, multiplies out both cases of each attack-and-release loop.
Circuit split_followers(const Circuit& circuit, const NativeOptions& options);
/// Sets `is_exact`. Elsewhere makes powers and quotients into products, and joins factors.
Circuit reduce_strength(Circuit circuit);
/// Makes each long sum of delays of one signal a sum of taps on one line.
Circuit gather_firs(Circuit circuit);
/// Multiplies out the small linear loops that have a long critical path, or that can be scanned.
Circuit shorten_loops(const Circuit& circuit, const NativeOptions& options, std::size_t width);
/// In a render of one voice, lets small linear loops be vectorised along time.
Circuit look_ahead(Circuit circuit, const NativeOptions& options, std::size_t width);
/// Makes fused multiply-adds, splits long sums, and adds the newest term of a loop last.
Circuit reassociate_sums(const Circuit& circuit);
/// Sets `is_cut` on taps until no loop holds a line or a tap.
Circuit cut_loops(Circuit circuit);
/// Gives taps whose lengths differ by a constant the same length, and an offset each.
Circuit share_lengths(const Circuit& circuit);

/// Throws ProgramError if the code would be too large.
Vectorisation choose_vectorisation(const Circuit& circuit, const NativeOptions& options,
                                   std::size_t width);
Schedule schedule_stages(const Circuit& circuit, const Vectorisation& vectors);
/// Throws ProgramError if the lines would be too long.
Plan lay_out_memory(Circuit circuit, Schedule schedule);
/// Adds the plans for a steady state and for moving controls.
Plans make_plans(Plan general, const Network& network, const NativeOptions& options);

// What one pass asks of another:
/// The part of `lay_out_memory` that depends on the schedule. It keeps the slots that there are.
void lay_out_stages(Plan& plan);
/// The audio units that are steady at the start of an ordinary note, in order. Empty if too little
/// would be saved to be worth a second compilation.
std::vector<UnitId> find_steady_units(const Circuit& circuit, std::span<const double> knobs);
/// The cut taps whose lengths sweep widely, but not with what any cut tap reads.
std::vector<UnitId> find_swept_taps(const Circuit& circuit);
/// Marks all that is made from a knob, a controller or a pitch that can glide.
ByUnit<bool> find_gliding_units(const Circuit& circuit, const std::vector<Knob>& knobs);
/// The controls among them that may not be interpolated. In a render, which is exact, that is all.
std::vector<UnitId> find_stepping_units(const Circuit& circuit, const ByUnit<bool>& is_gliding,
                                        const NativeOptions& options);
/// Whether a voice whose state and controls are all 0 gives 0, so that its lane needs no mask.
bool is_silent_when_cleared(const Circuit& circuit);

} // namespace rondo::native
