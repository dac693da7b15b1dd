// ALSA's sequencer, through RtMidi, which makes a client for each port.
#include "io/devices/audio_system.hpp"
#include "io/devices/midi_system.hpp"

#include <RtMidi.h>
#include <alsa/asoundlib.h>
#include <unistd.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr const char* own_client = "Rondo";
constexpr const char* helper_client = "Keys to Rondo"; // so that `aconnect` finds only one Rondo

/// Null if it fails. Later failures show only in what the client returns.
std::unique_ptr<RtMidiIn> open_client(const char* name) {
    try {
        auto client = std::make_unique<RtMidiIn>(RtMidi::LINUX_ALSA, name);
        client->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
        return client;
    } catch (const RtMidiError&) {
        return nullptr;
    }
}

/// In the order of their numbers, which shift whenever one comes or goes.
std::vector<std::string> port_names(RtMidiIn& client) {
    std::vector<std::string> names(client.getPortCount());
    for (unsigned port = 0; port < names.size(); ++port) {
        names[port] = client.getPortName(port);
    }
    return names;
}

/// Whether the port, whose name ends in its address, is connected to this program's own input.
bool feeds_own_input(snd_seq_t* sequencer, const std::string& name) {
    snd_seq_addr_t address{};
    if (snd_seq_parse_address(sequencer, &address, name.substr(name.rfind(' ') + 1).c_str()) < 0) {
        return false;
    }
    snd_seq_query_subscribe_t* query = nullptr;
    snd_seq_client_info_t* client = nullptr;
    snd_seq_query_subscribe_alloca(&query);
    snd_seq_client_info_alloca(&client);
    snd_seq_query_subscribe_set_root(query, &address);
    snd_seq_query_subscribe_set_type(query, SND_SEQ_QUERY_SUBS_READ);
    for (int index = 0; snd_seq_query_port_subscribers(sequencer, query) >= 0;
         snd_seq_query_subscribe_set_index(query, ++index)) {
        const int reader = snd_seq_query_subscribe_get_addr(query)->client;
        if (snd_seq_get_any_client_info(sequencer, reader, client) >= 0 &&
            snd_seq_client_info_get_pid(client) == ::getpid() &&
            std::string_view(snd_seq_client_info_get_name(client)) == own_client) {
            return true;
        }
    }
    return false;
}

struct AlsaInput final : MidiInput {
    AlsaInput(const char* name, MidiReceiver receive, std::function<std::size_t()> count)
        : receiver(std::move(receive)), count_senders(std::move(count)), client(open_client(name)) {
        if (client) {
            const auto pass_on = [](double, std::vector<unsigned char>* bytes, void* to) {
                (*static_cast<MidiReceiver*>(to))(*bytes);
            };
            client->setCallback(pass_on, &receiver);
            client->ignoreTypes(false); // the master volume is system-exclusive
        }
    }

    [[nodiscard]] std::size_t senders() const override { return count_senders(); }

    MidiReceiver receiver;
    std::function<std::size_t()> count_senders;
    std::unique_ptr<RtMidiIn> client; // last: it calls back until it is destroyed
};

class AlsaMidi final : public MidiSystem {
public:
    using Sequencer = std::unique_ptr<snd_seq_t, decltype(&snd_seq_close)>;

    AlsaMidi(Sequencer sequencer, std::unique_ptr<RtMidiIn> finder)
        : sequencer_(std::move(sequencer)), finder_(std::move(finder)) {}

    [[nodiscard]] bool is_lost() const override { return false; }

    std::vector<MidiPort> ports() override {
        std::vector<MidiPort> found;
        for (const std::string& name : port_names(*finder_)) {
            if (!name.empty()) { // or it has just gone
                found.push_back({name, alsa_host, "", feeds_own_input(sequencer_.get(), name)});
            }
        }
        return found;
    }

    std::unique_ptr<MidiInput> listen_to(const MidiPort& port, MidiReceiver receiver) override {
        auto input =
            std::make_unique<AlsaInput>(helper_client, std::move(receiver), [] { return 1U; });
        if (!input->client) {
            return nullptr;
        }
        const std::vector<std::string> names = port_names(*input->client);
        if (const auto found = std::ranges::find(names, port.name); found != names.end()) {
            input->client->openPort(static_cast<unsigned>(found - names.begin()), "keys");
        }
        return input->client->isPortOpen() ? std::move(input) : nullptr;
    }

    std::unique_ptr<MidiInput> open_own_input(MidiReceiver receiver) override {
        auto input = std::make_unique<AlsaInput>(own_client, std::move(receiver), [this] {
            return static_cast<std::size_t>(
                std::ranges::count(ports(), true, &MidiPort::feeds_own_input));
        });
        if (!input->client) {
            return nullptr;
        }
        input->client->openVirtualPort("midi_in");
        return input;
    }

    [[nodiscard]] MidiPort own_input() const override { return {"Rondo:midi_in", alsa_host}; }

private:
    Sequencer sequencer_;
    std::unique_ptr<RtMidiIn> finder_;
};

} // namespace

std::unique_ptr<MidiSystem> open_alsa_midi() {
    silence_audio_libraries();
    // This comes first, since with no sequencer RtMidi would complain on standard error.
    snd_seq_t* handle = nullptr;
    if (snd_seq_open(&handle, "default", SND_SEQ_OPEN_DUPLEX, SND_SEQ_NONBLOCK) < 0) {
        return nullptr;
    }
    AlsaMidi::Sequencer sequencer(handle, snd_seq_close);
    std::unique_ptr<RtMidiIn> finder = open_client(helper_client);
    return finder ? std::make_unique<AlsaMidi>(std::move(sequencer), std::move(finder)) : nullptr;
}

} // namespace rondo
