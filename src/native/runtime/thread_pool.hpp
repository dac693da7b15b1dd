// A work-stealing pool for many batches of short jobs. A batch takes microseconds, so the threads
// spin for a while before they sleep, and the caller does whatever the others are late for.
#pragma once

#include <atomic>
#include <functional>
#include <thread>
#include <vector>

namespace rondo::native {

class ThreadPool {
public:
    /// The caller is worker 0.
    using Job = std::function<void(std::size_t job, std::size_t worker)>;

    ThreadPool(std::size_t workers, Job job);
    ThreadPool(const ThreadPool&) = delete;
    ThreadPool& operator=(const ThreadPool&) = delete;
    ~ThreadPool();

    /// Returns when jobs 0 to `count - 1` are done. A worker tends to get the same ones each time.
    void run(std::size_t count);

private:
    /// A worker's range of jobs: the next in the low half, and the end in the high.
    struct alignas(64) Queue {
        std::atomic<std::uint64_t> jobs = 0;
    };

    void work(std::size_t worker);
    void worker_loop(std::size_t worker);

    Job job_;
    std::vector<Queue> queues_;
    alignas(64) std::atomic<std::uint32_t> batch_ = 0;
    std::atomic<bool> is_stopping_ = false;
    alignas(64) std::atomic<std::size_t> left_ = 0;
    std::vector<std::jthread> threads_; // last: they use all the rest
};

} // namespace rondo::native
