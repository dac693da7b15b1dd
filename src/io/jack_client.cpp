#include "io/jack_client.hpp"

#include "io/audio_system.hpp"

#include <jack/jack.h>

#include <tuple>

namespace rondo {

std::unique_ptr<JackClient> JackClient::connect(const char* name) {
    silence_audio_libraries();
    jack_client_t* const handle = jack_client_open(name, JackNoStartServer, nullptr);
    return handle == nullptr ? nullptr : std::make_unique<JackClient>(handle);
}

JackClient::JackClient(jack_client_t* handle) : handle_(handle) {
    jack_on_shutdown(
        handle_, [](void* flag) { *static_cast<std::atomic<bool>*>(flag) = true; },
        has_lost_server_.get());
}

JackClient::~JackClient() {
    if (has_lost_server()) {
        std::ignore = has_lost_server_.release(); // the abandoned client still points to it
    } else {
        jack_client_close(handle_);
    }
}

} // namespace rondo
