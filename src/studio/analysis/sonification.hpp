// Makes a series into an ordinary patch.
#pragma once

#include "language/source.hpp"
#include "series/options.hpp"

namespace rondo {

enum class Sonification : std::uint8_t { harmonics, filter, waveshaper };

/// The series' equations go under a `where`, so that their names clash with none of the patch's.
/// Throws ProgramError if they do not parse.
std::string patch_of_series(Source series, series::Form form, Sonification way);

} // namespace rondo
