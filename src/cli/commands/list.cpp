#include "cli/band_source.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/list_json.hpp"
#include "cli/commands/list_library.hpp"
#include "cli/commands/list_song.hpp"
#include "cli/messages.hpp"
#include "cli/patch_source.hpp"
#include "cli/values.hpp"
#include "signal/patch.hpp"
#include "studio/documents/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo {
namespace {

struct ListOptions {
    bool shows_library = false;
    bool shows_band = false;
    bool as_markdown = false;
    bool as_json = false;
    PatchOptions patch;
};

Listed listed_patch(std::string name, const Source& source, double rate) {
    const PatchNetworks patch = unfold_patch(source, rate, 0);
    for (const Diagnostic& warning : patch.warnings) {
        warn(format(warning));
    }
    const bool has_audition = patch.voice.program->find("audition") != nullptr;
    const bool is_effect =
        !patch.is_instrument() && (has_audition || patch.voice.find(Op::input) != nullptr);
    Listed listed{std::move(name), is_effect ? "effect" : "instrument", description_of(source.text),
                  patch.voice.knobs};
    std::ranges::sort(listed.knobs, {}, &Knob::rank);
    for (const Preset& preset : patch.presets) {
        listed.presets.push_back(preset.name);
    }
    return listed;
}

std::vector<Listed> listed_programs(const PatchOptions& patch) {
    const double rate = patch.rate_without_input();
    if (patch.text || !patch.name.empty()) {
        return {listed_patch(patch.text ? "-e" : patch.name, load_patch(patch), rate)};
    }
    std::vector<Listed> all;
    for (const ShippedFile& file : shipped_instruments()) {
        all.push_back(listed_patch(std::string(file.name), source_of(file), rate));
    }
    for (const ShippedFile& file : shipped_series()) {
        all.push_back({std::string(file.name), "series", description_of(file.text)});
    }
    return all;
}

std::string line_of_knob(const Knob& knob) {
    const std::string values =
        knob.steps()
            ? fmt::format("{} ({})", knob.text_of(knob.initial), fmt::join(knob.words, ", "))
            : fmt::format("{:g} ({:g} to {:g})", knob.initial, knob.lowest, knob.highest);
    const std::string description = knob.description();
    return fmt::format("{}={}{}{}", knob.name, values, description.empty() ? "" : "  ",
                       description);
}

void print_listed(const std::vector<Listed>& programs) {
    const auto first_series = std::ranges::find(programs, "series", &Listed::kind);
    std::size_t width = 0;
    const auto widen_until = [&](auto end) {
        std::for_each(programs.begin(), end,
                      [&](const Listed& one) { width = std::max(width, one.name.size()); });
    };
    widen_until(first_series);
    for (auto program = programs.begin(); program != programs.end(); ++program) {
        if (program == first_series) {
            fmt::print("\nSeries, for `rondo series NAME`:\n");
            widen_until(programs.end());
        }
        fmt::print("{:{}}  {}\n", program->name, width, program->about);
        const std::string indent(programs.size() == 1 ? 4 : width + 4, ' ');
        for (const Knob& knob : program->knobs) {
            fmt::print("{}{}\n", indent, line_of_knob(knob));
        }
        if (!program->presets.empty()) {
            fmt::print("{}presets: {}\n", indent, fmt::join(program->presets, ", "));
        }
    }
}

void run_list(const ListOptions& options) {
    if (options.shows_band) {
        fmt::print("{}", shipped_band().front().text);
    } else if (options.shows_library) {
        list_library(options.patch.name, options.as_markdown);
    } else if (!options.as_json && names_song(options.patch.name)) {
        list_song(options.patch.name);
    } else if (options.as_json) {
        fmt::print("{}\n", list_as_json(listed_programs(options.patch)));
    } else {
        print_listed(listed_programs(options.patch));
    }
}

} // namespace

Command list_command() {
    const auto options = std::make_shared<ListOptions>();
    Command command{"list",
                    "Show the shipped programs, a patch's knobs, a song's parts, or the library",
                    {"rondo list", "rondo list violin --format json", "rondo list --library",
                     "rondo list --library mine.rondo"},
                    [options] { run_list(*options); }};
    command.add_flag("--library", "Show the library's blocks, or PATCH's doc comments",
                     options->shows_library);
    command
        .add_flag("--band", "Show the band's map from General MIDI programs to patches",
                  options->shows_band)
        .excludes = "--library";
    command.add_flag("--markdown", "As a Markdown page", options->as_markdown).needs = "--library";
    command.add({"PATCH", "", "Show only this file, shipped patch or MIDI song",
                 store(options->patch.name), Option::Kind::single_value});
    command.add({"-e", "TEXT", "The patch's equations, instead of PATCH",
                 store(options->patch.text), Option::Kind::single_value, "", "PATCH"});
    command.add({"--format", "NAME", "text (the default) or json",
                 store(options->as_json, parse_either, "text", "json"), Option::Kind::value, "",
                 "--library"});
    command.check = [options] {
        if (options->shows_band &&
            (options->as_json || options->patch.text || !options->patch.name.empty())) {
            throw UsageError("--band prints the shipped map as it is, and takes no other option");
        }
        if (options->shows_library && options->patch.text) {
            throw UsageError("--library reads the doc comments of a file, and not of -e");
        }
    };
    return command;
}

} // namespace rondo
