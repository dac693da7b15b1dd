#pragma once

#include "cli/commands.hpp"
#include "language/shipped.hpp"

namespace rondo {

constexpr std::size_t largest_patch_bytes = 16 << 20;

/// The text given, or else the file of that name, or else the shipped instrument.
Source load_patch(const PatchOptions& options);

Source source_of(const ShippedFile& instrument);

} // namespace rondo
