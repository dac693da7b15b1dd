// Plays on a JACK server that has been restarted. PortAudio cannot: it stays tied to the dead one
// for the life of the process.
#pragma once

#include "io/jack_client.hpp"
#include "io/source_gate.hpp"

#include <optional>

namespace rondo {

class JackStream : public AudioStream {
public:
    /// The names are those of JACK clients, which PortAudio shows as devices. Throws if the server
    /// or a client is absent.
    JackStream(const std::string& output, const std::optional<std::string>& input);
    ~JackStream() override;

    [[nodiscard]] int rate() const override { return rate_; }
    void start(AudioSource& source) override;
    void let_go() override;
    [[nodiscard]] std::uint64_t underflows() const override;
    [[nodiscard]] bool is_lost() override { return client_->has_lost_server(); }

private:
    struct Ports;

    std::unique_ptr<Ports> ports_;
    std::unique_ptr<JackClient> client_; // closed first, which ends the callbacks
    int rate_ = 0;
};

} // namespace rondo
