// The native engine: a network compiled to machine code.
#pragma once

#include "native/ir/options.hpp"
#include "signal/network.hpp"
#include "signal/voices.hpp"

namespace rondo {

/// Throws ProgramError for what only the lazy engine can run.
std::unique_ptr<Voices> make_native_voices(Network network, const NativeOptions& options);

} // namespace rondo
