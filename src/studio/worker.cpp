#include "studio/worker.hpp"

#include "series/numbers/thread_caches.hpp"

#include <utility>

namespace rondo {

void Inbox::post(std::function<void()> action) {
    {
        const std::scoped_lock lock(mutex_);
        actions_.push_back(std::move(action));
    }
    wake_();
}

bool Inbox::run_posted() {
    std::unique_lock lock(mutex_);
    const std::vector<std::function<void()>> actions = std::exchange(actions_, {});
    lock.unlock();
    for (const std::function<void()>& action : actions) {
        action();
    }
    return !actions.empty();
}

Worker::Worker() : thread_([this](const std::stop_token& stop) { work(stop); }) {}

Worker::~Worker() {
    cancel();
}

void Worker::submit(Job job) {
    const std::scoped_lock lock(mutex_);
    waiting_ = std::move(job);
    is_cancelled_ = true;
    has_job_.notify_one();
}

void Worker::work(const std::stop_token& stop) {
    series::free_caches_when_thread_ends();
    std::unique_lock lock(mutex_);
    while (has_job_.wait(lock, stop, [this] { return waiting_ != nullptr; })) {
        const Job job = std::exchange(waiting_, nullptr);
        is_cancelled_ = false;
        lock.unlock();
        job(is_cancelled_);
        lock.lock();
    }
}

} // namespace rondo
