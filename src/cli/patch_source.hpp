// The patch that the options name, and how it is to be compiled.
#pragma once

#include "cli/command.hpp"
#include "language/shipped.hpp"
#include "reading/file_kind.hpp"
#include "synth/compiled_patch.hpp"

namespace rondo {

struct PatchOptions {
    std::string name{};                // a file or a shipped instrument
    std::optional<std::string> text{}; // instead of a name
    std::optional<int> rate{};
    Engine engine = Engine::native;
    std::string processor{};

    /// --rate, or else the default.
    [[nodiscard]] double rate_without_input() const;
};

/// PATCH and -e, with the command's check that there is just one.
void add_patch_options(Command& command, PatchOptions& patch);
/// --preset and --set.
void add_knob_options(Command& command, KnobRequest& knobs);
void add_tempo_option(Command& command, std::optional<double>& bpm);
void add_rate_option(Command& command, PatchOptions& patch);
/// --rate, --engine and --processor.
void add_compile_options(Command& command, PatchOptions& patch);

/// Whether `load_patch` would look for a file or find a shipped instrument.
bool may_name_patch(const std::string& word);

/// The text given, or else the file of that name, or else the shipped instrument.
Source load_patch(const PatchOptions& options);

Source source_of(const ShippedFile& instrument);
/// `-` is standard input.
Source source_of_file(const std::string& path, FileKind kind);
/// Text from the command line, which is in the locale's encoding.
Source source_of_argument(std::string name, const std::string& text);

} // namespace rondo
