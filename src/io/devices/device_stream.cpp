#include "io/devices/device_stream.hpp"

namespace rondo {

using namespace std::chrono_literals;

void DeviceStream::start(AudioSource& source) {
    gate_.open(source);
    started_ = last_asked_ = Clock::now();
}

/// Long enough for a sleeping sound server to wake, and for the device to play a few blocks.
DeviceStream::Seconds DeviceStream::patience() const {
    return 3s + 2 * latency();
}

bool DeviceStream::is_lost() {
    if (is_lost_ || has_failed()) {
        return is_lost_ = true;
    }
    const Clock::time_point now = Clock::now();
    const std::uint64_t callbacks = gate_.callbacks();
    if (callbacks != callbacks_seen_ || gate_.is_filling()) {
        silent_for_ = {};
        // The first callbacks only fill the buffer, whether or not anything empties it.
        has_played_ = has_played_ || last_asked_ - started_ > 100ms;
    } else {
        // Time in which this whole process stood still, as after Ctrl-Z, is no fault of the device.
        silent_for_ += std::min<Clock::duration>(now - last_asked_, 250ms);
    }
    callbacks_seen_ = callbacks;
    last_asked_ = now;
    is_lost_ = has_stalled_ = silent_for_ > patience();
    return is_lost_;
}

} // namespace rondo
