#pragma once

#include <string>

namespace rondo {

/// Prints the programs that each channel of a MIDI file plays, and the band's patches for them.
void list_song(const std::string& path);

} // namespace rondo
