// The native engine from end to end: passes, then code generation, then the run time. Each of
// those folders includes only those before it, and ir/, which holds the data that they hand on.
#include "native/driver.hpp"

#include "native/codegen/kernels.hpp"
#include "native/passes/passes.hpp"
#include "native/runtime/native_voices.hpp"

namespace rondo {

native::Plans plan_native_voices(const Network& network, const NativeOptions& options,
                                 std::size_t width) {
    using namespace native;
    Circuit circuit = lower(network);
    circuit = freeze_controls(std::move(circuit), options);
    circuit = replace_counters(circuit);
    circuit = remove_muted(std::move(circuit), options);
    circuit = remove_silent_loops(std::move(circuit), options);
    circuit = remove_muted(std::move(circuit), options);
    circuit = split_followers(circuit, options);
    circuit = reduce_strength(std::move(circuit));
    circuit = gather_firs(std::move(circuit));
    circuit = shorten_loops(circuit, options, width);
    circuit = look_ahead(std::move(circuit), options, width);
    circuit = reassociate_sums(circuit);
    circuit = cut_loops(std::move(circuit));
    circuit = share_lengths(circuit);

    Schedule schedule = schedule_stages(circuit, choose_vectorisation(circuit, options, width));
    Plan plan = lay_out_memory(std::move(circuit), std::move(schedule));
    return make_plans(std::move(plan), network, options);
}

std::unique_ptr<Voices> make_native_voices(Network network, const NativeOptions& options) {
    using namespace native;
    Plans plans = plan_native_voices(network, options, Jit(options.processor).width());
    Executable executable = generate_code(std::move(plans), options);
    return load_voices(std::move(executable), std::move(network), options);
}

} // namespace rondo
