#include "cli/commands/commands.hpp"
#include "cli/commands/list_library.hpp"
#include "cli/patch_source.hpp"
#include "studio/documents/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

struct ListOptions {
    bool shows_library = false;
    bool as_markdown = false;
    std::string patch;
};

void list_shipped() {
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

} // namespace

Command list_command() {
    const auto options = std::make_shared<ListOptions>();
    Command command{"list",
                    "Show the shipped instruments and series, or the library",
                    {"rondo list", "rondo list --library", "rondo list --library mine.rondo"},
                    [options] {
                        options->shows_library ? list_library(options->patch, options->as_markdown)
                                               : list_shipped();
                    }};
    command.add_flag("--library", "Show the library's blocks instead", options->shows_library);
    command.add_flag("--markdown", "As a Markdown page", options->as_markdown).needs = "--library";
    command.add({"PATCH", "", "Read this file's doc comments instead", store(options->patch),
                 Option::Kind::single_value, "--library"});
    return command;
}

} // namespace rondo
