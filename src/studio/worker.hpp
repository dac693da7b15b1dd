// Slow work runs on a thread of its own, and its results come back to the thread that asked.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace rondo {

/// Any thread but the audio thread posts to it, and the app's own thread runs what was posted.
class Inbox {
public:
    explicit Inbox(std::function<void()> wake = [] {}) : wake_(std::move(wake)) {}

    void post(std::function<void()> action);
    /// False if there was nothing.
    bool run_posted();

private:
    std::function<void()> wake_;
    std::mutex mutex_;
    std::vector<std::function<void()>> actions_;
};

/// Only the latest job matters: it takes the place of one that waits, and cancels one that runs.
class Worker {
public:
    using Job = std::function<void(const std::atomic<bool>& is_cancelled)>;

    Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    /// The job must not throw.
    void submit(Job job);
    void cancel() { submit(nullptr); }

private:
    void work(const std::stop_token& stop);

    std::mutex mutex_;
    std::condition_variable_any has_job_;
    Job waiting_;
    std::atomic<bool> is_cancelled_ = false;
    std::jthread thread_; // last: it uses all the rest
};

} // namespace rondo
