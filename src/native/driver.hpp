// The native engine: a network compiled to machine code.
#pragma once

#include "native/ir/options.hpp"
#include "native/ir/plan.hpp"
#include "signal/network.hpp"
#include "signal/voices.hpp"

namespace rondo {

/// Throws ProgramError for what only the lazy engine can run.
std::unique_ptr<Voices> make_native_voices(Network network, const NativeOptions& options);
/// Only its passes, for vectors of `width` doubles.
native::Plans plan_native_voices(const Network& network, const NativeOptions& options,
                                 std::size_t width);

} // namespace rondo
