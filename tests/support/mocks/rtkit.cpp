// Answers as RTKit does, on the session bus of `dbus-run-session`. It changes no priority, and
// prints each request that RTKit would grant: "granted THREAD PRIORITY".
#include <dbus/dbus.h>
#include <sys/resource.h>
#include <sys/types.h>

#include <cstdio>
#include <string_view>

namespace {

constexpr dbus_int32_t most_priority = 15;
constexpr dbus_int64_t most_microseconds = 180'000;

void add_property(DBusMessage* request, DBusMessage* reply) {
    const char* interface = "";
    const char* name = "";
    dbus_message_get_args(request, nullptr, DBUS_TYPE_STRING, &interface, DBUS_TYPE_STRING, &name,
                          DBUS_TYPE_INVALID);
    const bool is_time = std::string_view(name) == "RTTimeUSecMax";
    DBusMessageIter content;
    DBusMessageIter variant;
    dbus_message_iter_init_append(reply, &content);
    dbus_message_iter_open_container(&content, DBUS_TYPE_VARIANT, is_time ? "x" : "i", &variant);
    if (is_time) {
        dbus_message_iter_append_basic(&variant, DBUS_TYPE_INT64, &most_microseconds);
    } else {
        dbus_message_iter_append_basic(&variant, DBUS_TYPE_INT32, &most_priority);
    }
    dbus_message_iter_close_container(&content, &variant);
}

void judge(DBusMessage* request) {
    dbus_uint64_t thread = 0;
    dbus_uint32_t priority = 0;
    rlimit limit{};
    const bool is_granted =
        dbus_message_get_args(request, nullptr, DBUS_TYPE_UINT64, &thread, DBUS_TYPE_UINT32,
                              &priority, DBUS_TYPE_INVALID) != 0 &&
        ::prlimit(static_cast<pid_t>(thread), RLIMIT_RTTIME, nullptr, &limit) == 0 &&
        limit.rlim_max <= most_microseconds && priority <= most_priority;
    std::printf("%s %d %u\n", is_granted ? "granted" : "refused", static_cast<int>(thread),
                priority);
}

} // namespace

int main() {
    constexpr const char* service = "org.freedesktop.RealtimeKit1";
    DBusConnection* const bus = dbus_bus_get(DBUS_BUS_SESSION, nullptr);
    if (bus == nullptr || dbus_bus_request_name(bus, service, 0, nullptr) < 0) {
        return 1;
    }
    std::setvbuf(stdout, nullptr, _IOLBF, 0);
    std::puts("ready");
    while (dbus_connection_read_write(bus, -1) != 0) {
        while (DBusMessage* const request = dbus_connection_pop_message(bus)) {
            if (dbus_message_has_path(request, "/org/freedesktop/RealtimeKit1") != 0) {
                DBusMessage* const reply = dbus_message_new_method_return(request);
                if (dbus_message_is_method_call(request, DBUS_INTERFACE_PROPERTIES, "Get") != 0) {
                    add_property(request, reply);
                } else if (dbus_message_is_method_call(request, service, "MakeThreadRealtime") !=
                           0) {
                    judge(request);
                }
                dbus_connection_send(bus, reply, nullptr);
                dbus_message_unref(reply);
            }
            dbus_message_unref(request);
        }
    }
}
