// Plays on an ALSA device, through PortAudio.
#pragma once

#include "io/devices/device_stream.hpp"

namespace rondo {

/// Throws if a device is absent or refuses.
std::unique_ptr<DeviceStream> open_port_audio_stream(const StreamRequest& request);

} // namespace rondo
