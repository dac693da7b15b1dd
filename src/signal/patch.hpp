// A program read as sound: the network of one voice, and that of `master`.
#pragma once

#include "signal/network.hpp"

namespace rondo {

struct Patch {
    Network voice;
    std::optional<Network> master;
    std::vector<Diagnostic> warnings{};

    [[nodiscard]] bool is_instrument() const;
};

/// With no input channels, the equation `audition` stands in for `input`. Throws ProgramError.
/// The probe is left out if it would change what is heard.
Patch unfold_patch(Source source, double rate, int input_channels,
                   const std::optional<Probe>& probe = {});

/// The same, but the probed stream is the result, and `input` is mono. A function is applied to it.
Patch unfold_part(Source source, double rate, const Probe& probe);

} // namespace rondo
