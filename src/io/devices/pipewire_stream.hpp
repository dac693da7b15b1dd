// Plays on a PipeWire server, in stereo at any rate, and in blocks of the size that it chooses.
#pragma once

#include "io/devices/device_stream.hpp"

namespace rondo {

/// Throws if the server or a device is absent.
std::unique_ptr<DeviceStream> open_pipewire_stream(const StreamRequest& request);

} // namespace rondo
