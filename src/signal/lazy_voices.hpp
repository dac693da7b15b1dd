// The lazy engine: a network run as memoised streams. It defines what a patch means.
#pragma once

#include "signal/network.hpp"
#include "signal/voices.hpp"

namespace rondo {

std::unique_ptr<Voices> make_lazy_voices(Network network);

} // namespace rondo
