// Tells a file that was given in the wrong place from one that is only faulty.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace rondo {

enum class FileKind : std::uint8_t {
    program,
    sound,
    midi,
    scale,
    keyboard_map,
    band_map,
    own_data,
    foreign
};

/// "it is a MIDI file, not a Rondo program", with a hint, if the first bytes or the name's ending
/// show the file to be other than `wanted`.
std::optional<std::string> wrong_kind(std::string_view name, std::string_view start,
                                      FileKind wanted);

/// By its first bytes, or else by its name's ending.
std::optional<FileKind> kind_of(std::string_view name, std::string_view start);

/// In any case: `A.RONDO` has the ending `.rondo`.
bool has_ending(std::string_view name, std::string_view ending);

} // namespace rondo
