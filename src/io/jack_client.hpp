// A client of the JACK server that knows when the server has died, which neither PortAudio nor
// RtMidi tells.
#pragma once

#include <atomic>
#include <memory>

struct _jack_client;

namespace rondo {

class JackClient {
public:
    /// Null if no server is running. It never starts one.
    static std::unique_ptr<JackClient> connect(const char* name);

    explicit JackClient(_jack_client* handle);
    JackClient(const JackClient&) = delete;
    JackClient& operator=(const JackClient&) = delete;
    ~JackClient();

    /// From then on, no client of that server may be touched, even to close it: libjack frees them
    /// all when the next one is opened.
    [[nodiscard]] bool has_lost_server() const { return *has_lost_server_; }
    [[nodiscard]] _jack_client* handle() const { return handle_; }

private:
    _jack_client* handle_;
    std::unique_ptr<std::atomic<bool>> has_lost_server_ = std::make_unique<std::atomic<bool>>();
};

} // namespace rondo
