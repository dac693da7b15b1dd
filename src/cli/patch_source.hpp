#pragma once

#include "cli/commands.hpp"
#include "language/shipped.hpp"
#include "playback/patch_watcher.hpp"

namespace rondo {

/// The text given, or else the file of that name, or else the shipped instrument.
Source load_patch(const PatchOptions& options);

Source source_of(const ShippedFile& instrument);

} // namespace rondo
