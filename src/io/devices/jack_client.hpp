// The program's one client of the JACK server, named Rondo, which sound and MIDI share.
#pragma once

#include "io/devices/audio_system.hpp"

#include <jack/jack.h>

#include <array>
#include <atomic>
#include <memory>

namespace rondo {

/// For any thread.
class JackClient {
public:
    /// Called on the audio thread.
    class Processor {
    public:
        virtual ~Processor() = default;
        virtual void process(jack_nframes_t frames) noexcept = 0;
        virtual void note_xrun() noexcept {}
    };

    /// One of the client's own ports, for as long as it lives.
    using OwnPort = std::shared_ptr<jack_port_t>;

    struct Port {
        std::string name;
        std::string client;
        bool is_physical = false;
    };

    /// Null if no server is running. It never starts one.
    static std::shared_ptr<JackClient> shared();
    /// Whether this libjack is PipeWire's.
    static bool is_pipewire();

    /// From then on the handle must not be touched: libjack frees it when the next one is opened.
    [[nodiscard]] bool has_lost_server() const { return has_lost_server_; }
    [[nodiscard]] jack_client_t* handle() const { return handle_; }

    /// Those of other clients.
    [[nodiscard]] std::vector<Port> ports(const char* type, JackPortFlags direction) const;
    /// Each other client that has audio ports.
    [[nodiscard]] std::vector<AudioDevice> devices() const;

    /// These two throw if the server refuses, or there are too many.
    OwnPort open_port(const std::string& name, const char* type, JackPortFlags direction);
    void attach(Processor& processor);
    /// Returns once the processor is out of use.
    void detach(Processor& processor);

private:
    explicit JackClient(jack_client_t* handle);
    static void close(JackClient* client);
    void each_processor(const auto& action);

    jack_client_t* handle_;
    std::atomic<bool> has_lost_server_ = false;
    std::array<std::atomic<Processor*>, 256> processors_{};
    std::array<std::atomic<int>, 256> callers_{}; // of each processor, at this moment
};

} // namespace rondo
