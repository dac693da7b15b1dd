#include "io/devices/timer_stream.hpp"

#include <algorithm>
#include <vector>

namespace rondo {

void TimerStream::start(AudioSource& source) {
    thread_ = std::jthread([&source, rate = rate_](const std::stop_token& stop) {
        using Clock = std::chrono::steady_clock;
        constexpr std::chrono::milliseconds longest_arrears{200}; // as after Ctrl-Z
        const int frames = std::max(rate / 100, 1);
        const Clock::duration period = frames * Clock::duration(std::chrono::seconds(1)) / rate;
        std::vector<float> samples(2 * static_cast<std::size_t>(frames));
        for (Clock::time_point due = Clock::now(); !stop.stop_requested();) {
            source.fill({samples, 2});
            due = std::max(due + period, Clock::now() - longest_arrears);
            std::this_thread::sleep_until(due);
        }
    });
}

} // namespace rondo
