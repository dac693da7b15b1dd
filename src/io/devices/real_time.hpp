// Real-time priority for an audio thread, where the system allows it.
#pragma once

#include <atomic>
#include <thread>

namespace rondo {

/// Asks the kernel, and failing that RTKit, from a thread of its own. An audio thread that is too
/// busy ever to rest goes back to normal priority for a few seconds, since it would otherwise
/// freeze a processor or, under RTKit's limit, get the program killed.
class RealTime {
public:
    RealTime();

    /// For the audio thread, in each callback.
    void claim() noexcept;

private:
    void keep(const std::stop_token& stop) const;

    std::atomic<int> audio_thread_ = 0;
    std::jthread keeper_;
};

} // namespace rondo
