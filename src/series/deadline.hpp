// Exact arithmetic can be slow in ways that no size foretells, so some of it is given a time limit.
#pragma once

#include "series/error.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace rondo::series {

class Deadline {
public:
    explicit Deadline(std::chrono::duration<double> patience)
        : timer_([this, patience](const std::stop_token& stop) {
              std::mutex mutex;
              std::unique_lock lock(mutex);
              std::condition_variable_any().wait_for(lock, stop, patience, [] { return false; });
              has_passed_ = true;
          }) {}

    /// Raised once the time is up.
    [[nodiscard]] CancelFlag flag() const { return &has_passed_; }

private:
    std::atomic<bool> has_passed_ = false;
    std::jthread timer_; // last: it uses the flag
};

} // namespace rondo::series
