// A connection to the PipeWire server, and its devices as they come and go.
#pragma once

#include "io/devices/audio_system.hpp"

#include <memory>

struct pw_core;

namespace rondo {

/// The device that stands for whichever one the desktop has chosen.
constexpr const char* pipewire_default = "system default";

class PipeWireClient {
public:
    /// Null if no server answers.
    static std::unique_ptr<PipeWireClient> connect();

    PipeWireClient();
    PipeWireClient(const PipeWireClient&) = delete;
    PipeWireClient& operator=(const PipeWireClient&) = delete;
    ~PipeWireClient();

    /// None if the server has no sink, as where it only shares screens.
    [[nodiscard]] std::vector<AudioDevice> devices() const;
    /// The `node.name` of a device, which may also be given by that or by its id. Empty for the
    /// default. Throws if it is absent.
    [[nodiscard]] std::string node_name(const std::string& device, bool is_output) const;
    /// Whether the server has gone, or a node of this name has.
    [[nodiscard]] bool has_lost(const std::string& node_name) const;

    /// The lock on PipeWire's own thread. Hold it to use `core` and all that is made from it.
    void lock() const;
    void unlock() const;
    [[nodiscard]] pw_core* core() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace rondo
