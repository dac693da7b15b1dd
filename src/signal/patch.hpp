// A patch is a program read as sound. It unfolds to a network for one voice, and one for `master`.
#pragma once

#include "signal/network.hpp"

namespace rondo {

class SoundFiles;

struct PatchNetworks {
    Network voice;
    std::optional<Network> master;
    std::vector<Diagnostic> warnings{};
    std::vector<Preset> presets{};

    [[nodiscard]] bool is_instrument() const;
};

/// With no input channels, the equation `audition` stands in for `input`. Throws ProgramError.
/// The probe is left out if it would change what is heard. Of `knobs`, the preset becomes the
/// initial values; the settings only say which knobs must be kept apart.
PatchNetworks unfold_patch(const Source& source, double rate, int input_channels,
                           const std::optional<Probe>& probe = {}, const KnobRequest& knobs = {},
                           const std::shared_ptr<SoundFiles>& sounds = {});

/// The same, but the probed stream is the result, and `input` is mono. A function is applied to it.
PatchNetworks unfold_part(const Source& source, double rate, const Probe& probe,
                          const KnobRequest& knobs = {});

} // namespace rondo
