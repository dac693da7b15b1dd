// The native engine from end to end: passes, then code generation, then the run time. Each of
// those folders includes only those before it, and ir/, which holds the data that they hand on.
#include "native/driver.hpp"

#include "native/codegen/kernels.hpp"
#include "native/passes/passes.hpp"
#include "native/runtime/native_voices.hpp"

namespace rondo {

std::unique_ptr<Voices> make_native_voices(Network network, const NativeOptions& options) {
    using namespace native;
    const std::size_t width = Jit(options.processor).width();

    Circuit circuit = lower(network);
    circuit = freeze_controls(std::move(circuit), options);
    circuit = replace_counters(circuit);
    circuit = remove_silent_loops(std::move(circuit), options);
    circuit = reduce_strength(std::move(circuit));
    circuit = shorten_loops(circuit, options);
    circuit = look_ahead(std::move(circuit), options, width);
    circuit = reassociate_sums(circuit);
    circuit = cut_loops(std::move(circuit));
    circuit = share_lengths(circuit);

    Schedule schedule = schedule_stages(circuit, width, choose_lanes(circuit, options, width));
    Plan plan = lay_out_memory(std::move(circuit), std::move(schedule));
    std::vector<UnitId> steady_units = find_steady_units(plan.circuit, network.initial_knobs());
    std::optional<Plan> steady_plan = specialise_for_steady_state(plan, std::move(steady_units));

    Executable executable = generate_code(std::move(plan), std::move(steady_plan), options);
    return load_voices(std::move(executable), std::move(network), options);
}

} // namespace rondo
