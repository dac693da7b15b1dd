#include "native/runtime/thread_pool.hpp"

#include "signal/denormals.hpp"

namespace rondo::native {
namespace {

constexpr unsigned half = 32;
constexpr int spins_before_sleep = 200;

} // namespace

ThreadPool::ThreadPool(std::size_t workers, Job job) : job_(std::move(job)), queues_(workers) {
    for (std::size_t worker = 1; worker < workers; ++worker) {
        threads_.emplace_back([this, worker] { worker_loop(worker); });
    }
}

ThreadPool::~ThreadPool() {
    is_stopping_ = true;
    ++batch_;
    batch_.notify_all();
}

void ThreadPool::run(std::size_t count) {
    const std::size_t workers = queues_.size();
    left_ = count;
    for (std::size_t worker = 0; worker < workers; ++worker) {
        queues_[worker].jobs = (count * (worker + 1) / workers) << half | count * worker / workers;
    }
    ++batch_;
    batch_.notify_all();
    work(0);
    while (left_ > 0) {
        std::this_thread::yield();
    }
}

void ThreadPool::work(std::size_t worker) {
    for (std::size_t step = 0; step < queues_.size(); ++step) {
        std::atomic<std::uint64_t>& jobs = queues_[(worker + step) % queues_.size()].jobs;
        for (std::uint64_t seen = jobs; static_cast<std::uint32_t>(seen) < seen >> half;) {
            if (jobs.compare_exchange_weak(seen, seen + 1)) {
                job_(static_cast<std::uint32_t>(seen++), worker);
                --left_;
            }
        }
    }
}

void ThreadPool::worker_loop(std::size_t worker) {
    const FlushDenormals flush;
    for (std::uint32_t batch = batch_; !is_stopping_; batch = batch_) {
        work(worker);
        for (int spin = 0; spin < spins_before_sleep && batch_ == batch; ++spin) {
            std::this_thread::yield();
        }
        batch_.wait(batch);
    }
}

} // namespace rondo::native
