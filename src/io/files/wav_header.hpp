// libsndfile cannot send WAV down a pipe, nor turn a WAV into RF64 as it outgrows 4 GiB. So it
// writes only the samples, and the header comes from here.
#pragma once

#include "io/files/sound_format.hpp"

#include <string>

namespace rondo {

/// All that comes before the first sample: plain WAV if the file fits in 4 GiB, or else RF64.
std::string wav_header(const SoundFormat& format, std::uint64_t frames);

/// All that comes after the last: a chunk has an even length.
std::string wav_padding(const SoundFormat& format, std::uint64_t frames);

} // namespace rondo
