// PortAudio, the way to ALSA's devices. It is not thread-safe, so every call to it is made by the
// holder of one of these.
#pragma once

#include "io/devices/audio_system.hpp"

#include <mutex>

namespace rondo {

/// The lock on PortAudio. Keep it only for a moment.
class PortAudio {
public:
    /// Throws if another thread is stuck in a driver.
    PortAudio();
    PortAudio(const PortAudio&) = delete;
    PortAudio& operator=(const PortAudio&) = delete;
    ~PortAudio();

    /// Starts PortAudio, and gives the devices that it can open, under its own numbers. It looks
    /// for them only if no stream is open.
    std::vector<AudioDevice> known_devices();
    /// The devices that are there now, even while a stream is open.
    std::vector<AudioDevice> devices();

    /// For each callback, to show that PortAudio's thread is not stuck.
    static void note_progress() noexcept;

private:
    std::unique_lock<std::timed_mutex> lock_;
    bool is_started_ = false;
};

} // namespace rondo
