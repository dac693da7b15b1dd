#pragma once

#include "cli/commands.hpp"
#include "language/shipped.hpp"
#include "reading/file_kind.hpp"

namespace rondo {

/// The text given, or else the file of that name, or else the shipped instrument.
Source load_patch(const PatchOptions& options);

Source source_of(const ShippedFile& instrument);
/// `-` is standard input.
Source source_of_file(const std::string& path, FileKind kind);
/// Text from the command line, which is in the locale's encoding.
Source source_of_argument(std::string name, const std::string& text);

} // namespace rondo
