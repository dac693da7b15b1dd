#pragma once

#include "native/codegen/kernels.hpp"
#include "signal/network.hpp"
#include "signal/voices.hpp"

namespace rondo::native {

/// Voices that run `executable`, which was compiled from `network`.
std::unique_ptr<Voices> load_voices(Executable executable, Network network,
                                    const NativeOptions& options);

} // namespace rondo::native
