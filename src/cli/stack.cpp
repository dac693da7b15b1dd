#include "cli/stack.hpp"

#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>
#include <future>

namespace rondo {
namespace {

constexpr std::size_t stack_bytes = std::size_t{32} << 20U; // only what is used takes memory

/// glibc's own default follows the limit, and is 2 MiB where there is none.
void size_new_stacks() {
    pthread_attr_t attributes;
    ::pthread_attr_init(&attributes);
    ::pthread_attr_setstacksize(&attributes, stack_bytes);
    ::pthread_setattr_default_np(&attributes);
    ::pthread_attr_destroy(&attributes);
}

/// Linux lets it grow to the limit of the moment, and always leaves it 128 MiB to grow into.
bool enlarge_main_stack() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_STACK, &limit) != 0) {
        return false;
    }
    limit.rlim_cur = std::max<rlim_t>(limit.rlim_cur, stack_bytes);
    return ::setrlimit(RLIMIT_STACK, &limit) == 0;
}

} // namespace

void run_on_known_stack(const std::function<void()>& job) {
    size_new_stacks();
    if (enlarge_main_stack()) {
        job();
        return;
    }
    std::future<void> running = std::async(std::launch::async, job);
    // Ctrl-C must interrupt the job's system calls, and not this wait.
    sigset_t all;
    sigset_t before;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_BLOCK, &all, &before);
    running.wait();
    ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
    running.get();
}

} // namespace rondo
