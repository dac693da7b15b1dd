// What ALSA knows of its devices and PortAudio does not tell. Hold a PortAudio while asking: ALSA's
// configuration is shared with it.
#pragma once

#include "io/devices/audio_system.hpp"

#include <optional>

namespace rondo {

/// The hardware that is plugged in now, under PortAudio's names for it. None of it is opened, so
/// the channels and rates are only the usual ones.
std::vector<AudioDevice> alsa_cards();

/// If ALSA only hands this device's sound on to PipeWire, the name of the PipeWire device.
std::optional<std::string> pipewire_device_behind(const std::string& name, bool is_output);

} // namespace rondo
