// Plays on a JACK server, at its rate and in its blocks.
#pragma once

#include "io/devices/device_stream.hpp"

namespace rondo {

/// The devices are other clients. Throws if the server or one of them is absent.
std::unique_ptr<DeviceStream> open_jack_stream(const StreamRequest& request);

} // namespace rondo
