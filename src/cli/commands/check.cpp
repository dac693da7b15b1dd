#include "cli/commands/commands.hpp"
#include "cli/messages.hpp"
#include "cli/patch_source.hpp"

namespace rondo {
namespace {

void check_patch(const PatchOptions& options) {
    const CompileOptions compiling{.rate = options.rate_without_input(),
                                   .engine = options.engine,
                                   .processor = options.processor};
    for (const Diagnostic& warning : compile_patch(load_patch(options), compiling).warnings) {
        say(format(warning));
    }
}

} // namespace

Command check_command() {
    const auto patch = std::make_shared<PatchOptions>();
    Command command{"check",
                    "Report a patch's errors and warnings, and nothing else",
                    {"rondo check string.rondo", R"(rondo check -e "y = y + 1")"},
                    [patch] { check_patch(*patch); }};
    add_patch_options(command, *patch);
    add_compile_options(command, *patch);
    return command;
}

} // namespace rondo
