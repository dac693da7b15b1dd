// The lazy engine: a network run as memoised streams. It defines what a patch means.
#pragma once

#include "signal/network.hpp"
#include "signal/voices.hpp"

namespace rondo {

std::unique_ptr<Voices> make_lazy_voices(Network network);

/// Runs the start of one note, and throws the ProgramError that this meets, if any.
void try_on_lazy_engine(const Network& network);

} // namespace rondo
