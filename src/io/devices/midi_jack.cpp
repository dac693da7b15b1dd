// JACK's MIDI, on ports of the client that the sound also uses.
#include "io/devices/jack_client.hpp"
#include "io/devices/midi_system.hpp"

#include <fmt/core.h>
#include <jack/midiport.h>

namespace rondo {
namespace {

constexpr const char* host = "Jack";
constexpr const char* own_port = "midi_in";

class JackInput final : public MidiInput, JackClient::Processor {
public:
    JackInput(JackClient& client, const std::string& name, MidiReceiver receiver)
        : client_(client), receiver_(std::move(receiver)),
          port_(client.open_port(name, JACK_DEFAULT_MIDI_TYPE, JackPortIsInput)) {
        client_.attach(*this);
    }
    JackInput(const JackInput&) = delete;
    JackInput& operator=(const JackInput&) = delete;
    ~JackInput() override { client_.detach(*this); }

    [[nodiscard]] bool connect(const std::string& sender) const {
        return !client_.has_lost_server() &&
               jack_connect(client_.handle(), sender.c_str(), jack_port_name(port_.get())) == 0;
    }

    [[nodiscard]] std::size_t senders() const override {
        return client_.has_lost_server()
                   ? 0
                   : static_cast<std::size_t>(std::max(jack_port_connected(port_.get()), 0));
    }

private:
    void process(jack_nframes_t frames) noexcept override {
        void* const buffer = jack_port_get_buffer(port_.get(), frames);
        const std::uint32_t count = buffer == nullptr ? 0 : jack_midi_get_event_count(buffer);
        for (std::uint32_t index = 0; index < count; ++index) {
            if (jack_midi_event_t event{}; jack_midi_event_get(&event, buffer, index) == 0) {
                receiver_({event.buffer, event.size});
            }
        }
    }

    JackClient& client_;
    MidiReceiver receiver_;
    JackClient::OwnPort port_;
};

class JackMidi final : public MidiSystem {
public:
    explicit JackMidi(std::shared_ptr<JackClient> client)
        : client_(std::move(client)),
          own_name_(fmt::format("{}:{}", jack_get_client_name(client_->handle()), own_port)) {}

    [[nodiscard]] bool is_lost() const override { return client_->has_lost_server(); }

    std::vector<MidiPort> ports() override {
        std::vector<MidiPort> found;
        for (const JackClient::Port& port :
             client_->ports(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput)) {
            const bool is_bridge = port.is_physical || port.name.starts_with("a2j:") ||
                                   port.name.starts_with("Midi-Bridge:");
            const jack_port_t* const own = find(own_name_);
            found.push_back(
                {port.name, host, is_bridge ? with_aliases(port.name) : "",
                 own != nullptr && jack_port_connected_to(own, port.name.c_str()) != 0});
        }
        return found;
    }

    std::unique_ptr<MidiInput> listen_to(const MidiPort& port, MidiReceiver receiver) override {
        auto input = open(fmt::format("keys_{}", ++ports_opened_), std::move(receiver));
        return input && input->connect(port.name) ? std::move(input) : nullptr;
    }

    std::unique_ptr<MidiInput> open_own_input(MidiReceiver receiver) override {
        return open(own_port, std::move(receiver));
    }

    [[nodiscard]] MidiPort own_input() const override { return {own_name_, host}; }

private:
    [[nodiscard]] const jack_port_t* find(const std::string& name) const {
        return is_lost() ? nullptr : jack_port_by_name(client_->handle(), name.c_str());
    }

    /// jackd calls a keyboard `system:midi_capture_1`, and gives its real name as an alias.
    [[nodiscard]] std::string with_aliases(const std::string& name) const {
        std::vector<char> first(static_cast<std::size_t>(jack_port_name_size()) + 1);
        std::vector<char> second = first;
        const std::array aliases{first.data(), second.data()};
        if (const jack_port_t* const port = find(name)) {
            jack_port_get_aliases(port, aliases.data());
        }
        return fmt::format("{} {} {}", name, aliases[0], aliases[1]);
    }

    std::unique_ptr<JackInput> open(const std::string& name, MidiReceiver receiver) {
        try {
            return std::make_unique<JackInput>(*client_, name, std::move(receiver));
        } catch (const std::runtime_error&) {
            return nullptr;
        }
    }

    std::shared_ptr<JackClient> client_;
    std::string own_name_;
    unsigned ports_opened_ = 0;
};

} // namespace

std::unique_ptr<MidiSystem> open_jack_midi() {
    std::shared_ptr<JackClient> client = JackClient::shared();
    return client ? std::make_unique<JackMidi>(std::move(client)) : nullptr;
}

} // namespace rondo
