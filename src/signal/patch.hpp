// A patch is a program read as sound. It unfolds to a network for one voice, and one for `master`.
#pragma once

#include "signal/network.hpp"

namespace rondo {

class SoundFiles;

struct PatchNetworks {
    Network voice;
    std::optional<Network> master;
    std::vector<Diagnostic> warnings{};

    [[nodiscard]] bool is_instrument() const;
};

/// With no input channels, the equation `audition` stands in for `input`. Throws ProgramError.
/// The probe is left out if it would change what is heard.
PatchNetworks unfold_patch(Source source, double rate, int input_channels,
                           const std::optional<Probe>& probe = {},
                           std::shared_ptr<SoundFiles> sounds = {});

/// The same, but the probed stream is the result, and `input` is mono. A function is applied to it.
PatchNetworks unfold_part(Source source, double rate, const Probe& probe);

} // namespace rondo
