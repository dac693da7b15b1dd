#pragma once

#include "language/knob.hpp"
#include "language/probe.hpp"
#include "language/source.hpp"

#include <optional>

namespace rondo::analysis {

/// Which stream to analyse, and under what conditions. The note is held.
struct Request {
    Source source;
    double rate = 48000;
    double note_hz = 440;
    double velocity = 0.8;
    std::vector<KnobSetting> knobs{};
    std::optional<std::string> preset{};
    std::optional<Probe> at{}; // the result, through `master`, if there is none
    bool takes_right_side = false;
    double bpm = default_bpm;
};

} // namespace rondo::analysis
