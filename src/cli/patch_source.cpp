#include "cli/patch_source.hpp"

#include "cli/values.hpp"
#include "playback/renderer.hpp"
#include "reading/input_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

std::string hint_for(const std::filesystem::path& path) {
    const std::string with_ending = path.string() + ".rondo";
    if (std::error_code ignored; std::filesystem::exists(with_ending, ignored)) {
        return fmt::format("did you mean `{}`?", with_ending);
    }
    if (path.native().find_first_of("=*(") != std::string::npos) {
        return "equations go after -e";
    }
    std::vector<std::string> names;
    for (const ShippedFile& instrument : shipped_instruments()) {
        names.emplace_back(instrument.name);
    }
    const std::optional<std::string> nearest = nearest_name(path.stem().native(), names);
    return nearest ? fmt::format("did you mean `{}`?", *nearest)
                   : "`rondo list` shows the shipped instruments";
}

} // namespace

double PatchOptions::rate_without_input() const {
    return rate.value_or(default_rate);
}

void add_patch_options(Command& command, PatchOptions& patch) {
    command.add({"PATCH", "", "A .rondo file, or an instrument from `rondo list`",
                 store(patch.name), Option::Kind::single_value});
    command.add({"-e", "TEXT", "The patch's equations, instead of PATCH", store(patch.text),
                 Option::Kind::single_value});
    command.check = [&patch] {
        if (patch.name.empty() != patch.text.has_value()) {
            throw UsageError("name one patch: a file, a shipped instrument, or -e TEXT");
        }
    };
}

void add_knob_options(Command& command, KnobRequest& knobs) {
    command
        .add({"--preset", "NAME", "Start from a preset; `rondo list PATCH` shows them",
              store(knobs.preset)})
        .to_combine = "a line `-- preset: NAME: a=1, b=2` in the patch can set any of its knobs";
    command.add({"--set", "NAME=VALUE", "Turn a knob, to a number or a word; may be repeated",
                 [&knobs](const std::string& text) {
                     knobs.settings.push_back(parse_knob_setting(text));
                 }});
}

void add_tempo_option(Command& command, std::optional<double>& bpm) {
    command.add({"--bpm", "N", "The tempo that the patch reads as `bpm` (120)",
                 store(bpm, parse_number, lowest_bpm, highest_bpm)});
}

void add_rate_option(Command& command, PatchOptions& patch) {
    const auto parse_rate = [](std::string_view text) {
        return static_cast<int>(parse_whole_number(text, lowest_rate, highest_rate));
    };
    command.add({"--rate", "HZ", "Sample rate (48000, or the input file's)",
                 store(patch.rate, parse_rate)});
}

void add_compile_options(Command& command, PatchOptions& patch) {
    add_rate_option(command, patch);
    command.add(
        {"--engine", "NAME", "native (the default) or lazy", store(patch.engine, parse_engine)});
    command.add({"--processor", "NAME", "Compile for x86-64, haswell, ... (this machine's)",
                 store(patch.processor)});
}

Source source_of(const ShippedFile& instrument) {
    return {fmt::format("{}.rondo", instrument.name), std::string(instrument.text)};
}

Source source_of_file(const std::string& path, FileKind kind) {
    return {name_of_input(path), read_text(path, kind).text};
}

Source source_of_argument(std::string name, const std::string& text) {
    const std::optional<DecodedText> decoded = decode_text(text);
    return {std::move(name), decoded ? decoded->text : text};
}

bool may_name_patch(const std::string& word) {
    std::error_code ignored;
    return word == "-" || has_ending(word, ".rondo") ||
           (std::filesystem::exists(word, ignored) &&
            !std::filesystem::is_directory(word, ignored)) ||
           std::ranges::count(shipped_instruments(), word, &ShippedFile::name) > 0;
}

Source load_patch(const PatchOptions& options) {
    if (options.text) {
        return source_of_argument("-e", *options.text);
    }
    if (options.name == "-") {
        return source_of_file(options.name, FileKind::program);
    }
    std::error_code ignored;
    const std::filesystem::file_type type = std::filesystem::status(options.name, ignored).type();
    const bool is_missing = type == std::filesystem::file_type::not_found;
    if (is_missing || type == std::filesystem::file_type::directory) {
        for (const ShippedFile& instrument : shipped_instruments()) {
            if (instrument.name == options.name) {
                return source_of(instrument);
            }
        }
    }
    if (is_missing) {
        throw std::runtime_error(fmt::format("no file or shipped instrument `{}`\nhint: {}",
                                             options.name, hint_for(options.name)));
    }
    return source_of_file(options.name, FileKind::program);
}

} // namespace rondo
