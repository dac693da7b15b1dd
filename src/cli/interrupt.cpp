#include "cli/interrupt.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace rondo {
namespace {

constexpr unsigned grace_seconds = 3;

std::atomic<int> caught_signal = 0; // a handler can reach nothing but a global

void on_interrupt(int signal) {
    if (caught_signal.exchange(signal) == 0) {
        ::alarm(grace_seconds);
    }
}

} // namespace

void catch_interrupts() {
    std::signal(SIGALRM, [](int) { die_of_interrupt(); });
    std::signal(SIGINT, on_interrupt);
    std::signal(SIGTERM, on_interrupt);
    if (std::signal(SIGHUP, on_interrupt) == SIG_IGN) {
        std::signal(SIGHUP, SIG_IGN); // under nohup
    }
}

bool is_interrupted() {
    return caught_signal != 0;
}

void throw_if_interrupted() {
    if (is_interrupted()) {
        throw Interrupted();
    }
}

void die_of_interrupt() {
    const int signal = is_interrupted() ? caught_signal.load() : SIGALRM;
    std::signal(signal, SIG_DFL);
    std::raise(signal);
    ::_exit(128 + signal);
}

} // namespace rondo
