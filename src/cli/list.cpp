#include "cli/patch_source.hpp"
#include "studio/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

void list_command() {
    std::size_t width = 0;
    for (const ShippedFile& instrument : shipped_instruments()) {
        width = std::max(width, instrument.name.size());
    }
    for (const ShippedFile& instrument : shipped_instruments()) {
        fmt::print("{:{}}  {}\n", instrument.name, width, description_of(instrument.text));
        // The lazy engine finds the knobs without generating code.
        const CompiledPatch patch = compile_patch(source_of(instrument), {.engine = Engine::lazy});
        for (const Knob& knob : patch.knobs) {
            fmt::print("{:{}}    {}={:g} ({:g} to {:g})\n", "", width, knob.name, knob.initial,
                       knob.lowest, knob.highest);
        }
    }
    fmt::print("\nSeries, for `rondo series NAME`:\n");
    for (const ShippedFile& example : shipped_series()) {
        width = std::max(width, example.name.size());
    }
    for (const ShippedFile& example : shipped_series()) {
        fmt::print("{:{}}  {}\n", example.name, width, description_of(example.text));
    }
}

} // namespace rondo
