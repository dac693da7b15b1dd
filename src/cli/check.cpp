#include "cli/messages.hpp"
#include "cli/patch_source.hpp"

namespace rondo {

void check_command(const PatchOptions& options) {
    const CompileOptions compiling{.rate = static_cast<double>(options.rate.value_or(default_rate)),
                                   .engine = options.engine,
                                   .processor = options.processor};
    for (const Diagnostic& warning : compile_patch(load_patch(options), compiling).warnings) {
        say(format(warning));
    }
}

} // namespace rondo
