// The files that are built into the program.
#pragma once

#include <span>
#include <string_view>

namespace rondo {

struct ShippedFile {
    std::string_view name; // without folder or ending
    std::string_view text; // a program's first line is a `--` comment that describes it
};

/// The patches on every shelf of instruments/, by name.
std::span<const ShippedFile> shipped_instruments();

/// instruments/series/*.rondo: examples of power series, by name.
std::span<const ShippedFile> shipped_series();

/// instruments/library/*.rondo: the standard library.
std::span<const ShippedFile> shipped_library();

/// instruments/general-midi.band, the only one: the map from programs to patches.
std::span<const ShippedFile> shipped_band();

/// assets/tunes/*.mid: the demo tunes.
std::span<const ShippedFile> shipped_tunes();

} // namespace rondo
