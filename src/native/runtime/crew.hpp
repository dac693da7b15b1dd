// Threads that share out many rounds of short jobs. A round takes microseconds, so they spin for a
// while before they sleep, and the caller does whatever the others are late for.
#pragma once

#include <atomic>
#include <functional>
#include <thread>
#include <vector>

namespace rondo::native {

class Crew {
public:
    /// The caller is member 0.
    using Job = std::function<void(std::size_t job, std::size_t member)>;

    Crew(std::size_t members, Job job);
    Crew(const Crew&) = delete;
    Crew& operator=(const Crew&) = delete;
    ~Crew();

    /// Returns when jobs 0 to `count - 1` are done. A member tends to get the same ones each round.
    void run(std::size_t count);

private:
    /// A member's share: the next job in the low half, and the end in the high.
    struct alignas(64) Share {
        std::atomic<std::uint64_t> jobs = 0;
    };

    void work(std::size_t member);
    void keep_working(std::size_t member);

    Job job_;
    std::vector<Share> shares_;
    alignas(64) std::atomic<std::uint32_t> round_ = 0;
    std::atomic<bool> is_over_ = false;
    alignas(64) std::atomic<std::size_t> left_ = 0;
    std::vector<std::jthread> threads_; // last: they use all the rest
};

} // namespace rondo::native
