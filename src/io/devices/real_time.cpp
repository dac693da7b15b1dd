#include "io/devices/real_time.hpp"

#include <dbus/dbus.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <memory>
#include <mutex>
#include <optional>

namespace rondo {
namespace {

using namespace std::chrono_literals;

constexpr int wanted_priority = 20; // under the threads of JACK, PipeWire and the kernel's drivers
constexpr rlim_t longest_run_microseconds = 200'000;

/// The kernel sends SIGXCPU at the soft limit, and kills at the hard one.
void keep_soft_limit_under_hard() {
    rlimit limit{};
    ::getrlimit(RLIMIT_RTTIME, &limit);
    limit.rlim_cur = std::min(limit.rlim_max, longest_run_microseconds) / 4 * 3;
    ::setrlimit(RLIMIT_RTTIME, &limit);
}

/// SIGXCPU goes to the thread that has run too long. The kernel raises the soft limit as it does.
void step_down(int) {
    const int interrupted_error = errno;
    const sched_param none{};
    ::sched_setscheduler(0, SCHED_OTHER | SCHED_RESET_ON_FORK, &none);
    keep_soft_limit_under_hard();
    errno = interrupted_error;
}

void guard_against_overload() {
    struct sigaction action{};
    action.sa_handler = step_down;
    action.sa_flags = SA_RESTART;
    ::sigaction(SIGXCPU, &action, nullptr);
    keep_soft_limit_under_hard();
}

bool is_real_time(int thread) {
    const int policy = ::sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}

bool ask_kernel(int thread) {
    rlimit allowed{};
    ::getrlimit(RLIMIT_RTPRIO, &allowed);
    const auto set = [&](rlim_t priority) {
        const sched_param parameters{static_cast<int>(priority)};
        return ::sched_setscheduler(thread, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters) == 0;
    };
    return set(wanted_priority) || set(std::min<rlim_t>(allowed.rlim_cur, wanted_priority));
}

/// The service through which desktops give real time to programs with no privileges.
class RealtimeKit {
public:
    bool promote(int thread) {
        const auto most_priority = property("MaxRealtimePriority");
        const auto most_time = most_priority ? property("RTTimeUSecMax") : std::nullopt;
        if (!most_time) {
            return false;
        }
        rlimit limit{}; // it serves only programs that have bound themselves to its limit
        ::getrlimit(RLIMIT_RTTIME, &limit);
        limit.rlim_max = std::min(limit.rlim_max, static_cast<rlim_t>(*most_time));
        limit.rlim_cur = std::min(limit.rlim_cur, limit.rlim_max / 4 * 3);
        ::setrlimit(RLIMIT_RTTIME, &limit);
        const auto id = static_cast<dbus_uint64_t>(thread);
        const auto priority =
            static_cast<dbus_uint32_t>(std::min<std::int64_t>(*most_priority, wanted_priority));
        return call(service, "MakeThreadRealtime", DBUS_TYPE_UINT64, &id, DBUS_TYPE_UINT32,
                    &priority) != nullptr;
    }

private:
    using Message = std::unique_ptr<DBusMessage, decltype(&dbus_message_unref)>;
    static constexpr const char* service = "org.freedesktop.RealtimeKit1";

    static void close(DBusConnection* bus) {
        dbus_connection_close(bus);
        dbus_connection_unref(bus);
    }

    /// Null if it fails.
    Message call(const char* interface, const char* method, auto... arguments) {
        constexpr int patience_milliseconds = 1000;
        const Message request(dbus_message_new_method_call(service, "/org/freedesktop/RealtimeKit1",
                                                           interface, method),
                              dbus_message_unref);
        if (!bus_ || !request ||
            dbus_message_append_args(request.get(), arguments..., DBUS_TYPE_INVALID) == 0) {
            return {nullptr, dbus_message_unref};
        }
        dbus_connection_set_exit_on_disconnect(bus_.get(), 0);
        return {dbus_connection_send_with_reply_and_block(bus_.get(), request.get(),
                                                          patience_milliseconds, nullptr),
                dbus_message_unref};
    }

    std::optional<std::int64_t> property(const char* name) {
        const Message reply = call(DBUS_INTERFACE_PROPERTIES, "Get", DBUS_TYPE_STRING, &service,
                                   DBUS_TYPE_STRING, &name);
        DBusMessageIter variant;
        if (!reply || dbus_message_iter_init(reply.get(), &variant) == 0 ||
            dbus_message_iter_get_arg_type(&variant) != DBUS_TYPE_VARIANT) {
            return std::nullopt;
        }
        DBusMessageIter content;
        dbus_message_iter_recurse(&variant, &content);
        const int type = dbus_message_iter_get_arg_type(&content);
        if (type != DBUS_TYPE_INT32 && type != DBUS_TYPE_INT64) {
            return std::nullopt;
        }
        DBusBasicValue value{};
        dbus_message_iter_get_basic(&content, &value);
        return type == DBUS_TYPE_INT32 ? value.i32 : value.i64;
    }

    std::unique_ptr<DBusConnection, decltype(&close)> bus_{
        dbus_bus_get_private(DBUS_BUS_SYSTEM, nullptr), close};
};

} // namespace

RealTime::RealTime() : keeper_([this](const std::stop_token& stop) { keep(stop); }) {}

void RealTime::claim() noexcept {
    if (audio_thread_ == 0) {
        sigset_t overload{}; // blocked, it would go to another thread
        ::sigaddset(&overload, SIGXCPU);
        ::pthread_sigmask(SIG_UNBLOCK, &overload, nullptr);
        audio_thread_ = ::gettid();
    }
}

void RealTime::keep(const std::stop_token& stop) const {
    const auto rest = [&](std::chrono::milliseconds time) {
        std::mutex mutex;
        std::unique_lock lock(mutex);
        std::condition_variable_any().wait_for(lock, stop, time, [] { return false; });
    };
    while (audio_thread_ == 0 && !stop.stop_requested()) {
        rest(10ms);
    }
    for (; !stop.stop_requested(); rest(5s)) {
        const int thread = audio_thread_;
        if (::tgkill(::getpid(), thread, 0) != 0) {
            return; // it has ended
        }
        guard_against_overload();
        if (!is_real_time(thread) && !ask_kernel(thread) && !RealtimeKit().promote(thread)) {
            return;
        }
    }
}

} // namespace rondo
