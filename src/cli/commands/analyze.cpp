#include "analysis/report.hpp"
#include "cli/commands/commands.hpp"
#include "cli/messages.hpp"
#include "cli/patch_source.hpp"
#include "cli/values.hpp"
#include "io/files/output_file.hpp"
#include "series/deadline.hpp"
#include "synth/notes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace rondo {
namespace {

struct AnalyzeOptions {
    PatchOptions patch;
    KnobRequest knobs;
    std::optional<std::string> note;
    std::optional<std::string> at;
    std::optional<std::string> plot;
    std::optional<double> bpm;
    bool takes_right_side = false;
    bool as_json = false;
    bool shows_all = false;
    double time_limit = 8; // seconds
};

analysis::Request request_of(const AnalyzeOptions& options) {
    analysis::Request request{.source = load_patch(options.patch),
                              .rate = options.patch.rate_without_input(),
                              .knobs = options.knobs.settings,
                              .preset = options.knobs.preset,
                              .takes_right_side = options.takes_right_side,
                              .bpm = options.bpm.value_or(default_bpm)};
    if (options.note) {
        const Score score = parse_notes(*options.note);
        if (score.events.size() != 2) {
            throw std::runtime_error(fmt::format(
                "an analysis is for one note, such as A4, and not for `{}`", *options.note));
        }
        request.note_hz = score.events.front().freq;
    }
    if (options.at) {
        std::istringstream names(*options.at + '.');
        request.at.emplace();
        for (std::string name; std::getline(names, name, '.');) {
            request.at->names.push_back(name);
        }
    }
    return request;
}

analysis::Transfer transfer_within(double seconds, const analysis::LinearSystem& system,
                                   const analysis::Request& request) {
    const series::Deadline deadline{std::chrono::duration<double>(seconds)};
    try {
        return analysis::transfer_of(system, request, deadline.flag());
    } catch (const series::Cancelled&) {
        throw std::runtime_error(fmt::format("the exact analysis is taking over {} s\nhint: allow "
                                             "more with --time-limit, or name a part with --at",
                                             seconds));
    }
}

void analyze(const AnalyzeOptions& options) {
    if (std::error_code ignored;
        options.plot && std::filesystem::equivalent(*options.plot, options.patch.name, ignored)) {
        throw std::runtime_error(
            fmt::format("the plot would replace the patch, {}", *options.plot));
    }
    const analysis::Request request = request_of(options);
    const analysis::LinearSystem system = analysis::linear_system_of(request);
    for (const Diagnostic& warning : system.flow.warnings) {
        warn(format(warning));
    }
    analysis::Transfer transfer = transfer_within(options.time_limit, system, request);
    if (options.note) {
        transfer.note_hz = request.note_hz;
    }
    const bool lists_curve = options.as_json && transfer.is_too_large;
    const auto curve = options.plot || lists_curve
                           ? analysis::response_curve(system, request.rate, transfer.poles)
                           : std::vector<analysis::ResponsePoint>{};
    if (options.plot) {
        const std::string name = options.patch.text.value_or(request.source.name);
        write_whole_file(*options.plot,
                         analysis::report_svg(transfer, curve,
                                              name + (options.at ? ", at " + *options.at : "")));
    }
    for (const Diagnostic& loop : transfer.unstable_loops) {
        say(format(loop));
    }
    if (options.plot != "-") {
        const auto style =
            options.shows_all ? analysis::ReportStyle{SIZE_MAX / 2, 17} : analysis::ReportStyle{};
        fmt::print("{}", options.as_json ? analysis::report_json(transfer, curve)
                                         : analysis::report_text(transfer, style));
    }
}

} // namespace

Command analyze_command() {
    const auto options = std::make_shared<AnalyzeOptions>();
    Command command{"analyze",
                    "Derive a linear patch's transfer function, poles and zeros",
                    {"rondo analyze iir --set cutoff=2000 --plot iir.svg",
                     "rondo analyze pluck --note E3 --at string",
                     R"(rondo analyze -e "y = input + 0.9*delay y" --format json)"},
                    [options] { analyze(*options); }};
    add_patch_options(command, options->patch);
    command.add({"--at", "NAME", "Analyse this equation (the result)", store(options->at)});
    command.add({"--note,--notes", "NOTE", "The note that is held (A4)", store(options->note)});
    add_knob_options(command, options->knobs);
    add_tempo_option(command, options->bpm);
    add_rate_option(command, options->patch);
    command.add({"--side", "NAME", "Of a stereo patch: left (the default) or right",
                 store(options->takes_right_side, parse_either, "left", "right")});
    command.add({"--format", "NAME", "text (the default) or json",
                 store(options->as_json, parse_either, "text", "json")});
    command.add_flag("--all", "Print every term, pole and zero", options->shows_all);
    command.add({"--time-limit", "S", "Give up after so long (8)",
                 store(options->time_limit, parse_seconds)});
    command.add({"--plot", "FILE.svg", "Draw the magnitude, the phase and the poles",
                 store(options->plot, parse_svg_path)});
    return command;
}

} // namespace rondo
