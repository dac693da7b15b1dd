// The voicing that a patch asks for, and whether its notes can change their pitch.
#pragma once

#include "signal/patch.hpp"
#include "synth/voicing/voicing.hpp"

namespace rondo {

/// Adds a warning to the patch for each wish that cannot be met.
VoicingOptions voicing_of_patch(PatchNetworks& patch, const VoicingChoice& forced);

} // namespace rondo
