// libsndfile draws an Ogg stream's serial number from the clock, so no two files would be alike.
#pragma once

#include "io/files/file.hpp"

namespace rondo {

/// Gives every page a serial number that depends only on the sound. Different sounds still get
/// different numbers, as they must for their files to be chained.
void make_ogg_serial_repeatable(const File& file);

} // namespace rondo
