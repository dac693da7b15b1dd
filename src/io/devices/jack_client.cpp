#include "io/devices/jack_client.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <mutex>
#include <thread>

namespace rondo {

std::shared_ptr<JackClient> JackClient::shared() {
    static std::timed_mutex mutex;
    static std::weak_ptr<JackClient> current;
    // A server that has frozen can keep another thread here.
    const std::unique_lock lock(mutex, std::chrono::system_clock::now() + std::chrono::seconds(2));
    if (!lock) {
        return nullptr;
    }
    if (std::shared_ptr<JackClient> client = current.lock(); client && !client->has_lost_server()) {
        return client;
    }
    silence_audio_libraries();
    jack_client_t* const handle = jack_client_open("Rondo", JackNoStartServer, nullptr);
    if (handle == nullptr) {
        return nullptr;
    }
    std::shared_ptr<JackClient> client(new JackClient(handle), close);
    if (jack_activate(handle) != 0) {
        return nullptr;
    }
    current = client;
    return client;
}

bool JackClient::is_pipewire() {
    const char* const version = jack_get_version_string();
    return version != nullptr && std::strstr(version, "PipeWire") != nullptr;
}

void JackClient::each_processor(const auto& action) {
    for (std::size_t slot = 0; slot < processors_.size(); ++slot) {
        if (processors_[slot] != nullptr) {
            ++callers_[slot];
            if (Processor* const processor = processors_[slot]) {
                action(*processor);
            }
            --callers_[slot];
        }
    }
}

JackClient::JackClient(jack_client_t* handle) : handle_(handle) {
    const auto lose = [](void* self) { static_cast<JackClient*>(self)->has_lost_server_ = true; };
    const auto process = [](jack_nframes_t frames, void* self) {
        static_cast<JackClient*>(self)->each_processor(
            [&](Processor& one) { one.process(frames); });
        return 0;
    };
    const auto xrun = [](void* self) {
        static_cast<JackClient*>(self)->each_processor([](Processor& one) { one.note_xrun(); });
        return 0;
    };
    jack_on_shutdown(handle_, lose, this);
    jack_set_process_callback(handle_, process, this);
    jack_set_xrun_callback(handle_, xrun, this);
}

/// Closing the client of a dead jackd can hang, so that one is abandoned.
void JackClient::close(JackClient* client) {
    if (!client->has_lost_server() || is_pipewire()) {
        jack_client_close(client->handle_);
        delete client;
    }
}

std::vector<JackClient::Port> JackClient::ports(const char* type, JackPortFlags direction) const {
    std::vector<Port> found;
    const char** names =
        has_lost_server() ? nullptr : jack_get_ports(handle_, nullptr, type, direction);
    for (const char** name = names; name != nullptr && *name != nullptr; ++name) {
        const jack_port_t* const port = jack_port_by_name(handle_, *name);
        const std::string whole = *name;
        const std::string own = jack_get_client_name(handle_);
        if (port != nullptr && !whole.starts_with(own + ':')) {
            // Under PipeWire a client's name may hold a colon; the names of audio ports do not.
            const std::size_t colon = is_pipewire() ? whole.rfind(':') : whole.find(':');
            found.push_back(
                {whole, whole.substr(0, colon), (jack_port_flags(port) & JackPortIsPhysical) != 0});
        }
    }
    jack_free(static_cast<void*>(names));
    return found;
}

std::vector<AudioDevice> JackClient::devices() const {
    std::vector<AudioDevice> found;
    const auto count = [&](JackPortFlags direction, int AudioDevice::* channels,
                           bool AudioDevice::* is_default) {
        for (const Port& port : ports(JACK_DEFAULT_AUDIO_TYPE, direction)) {
            auto device = std::ranges::find(found, port.client, &AudioDevice::name);
            if (device == found.end()) {
                const auto rate = static_cast<double>(jack_get_sample_rate(handle_));
                device = found.insert(device, {0, port.client, jack_host, 0, 0, rate});
            }
            ++(*device.*channels);
            if (port.is_physical && std::ranges::none_of(found, is_default)) {
                *device.*is_default = true;
            }
        }
    };
    count(JackPortIsInput, &AudioDevice::outputs, &AudioDevice::is_first_output);
    count(JackPortIsOutput, &AudioDevice::inputs, &AudioDevice::is_default_input);
    // In the order in which the clients came, whichever way their ports face.
    const std::vector<Port> all = ports(JACK_DEFAULT_AUDIO_TYPE, JackPortFlags{});
    std::ranges::stable_sort(found, {}, [&](const AudioDevice& device) {
        return std::ranges::find(all, device.name, &Port::client);
    });
    return found;
}

JackClient::OwnPort JackClient::open_port(const std::string& name, const char* type,
                                          JackPortFlags direction) {
    jack_port_t* const port =
        has_lost_server() ? nullptr : jack_port_register(handle_, name.c_str(), type, direction, 0);
    if (port == nullptr) {
        throw std::runtime_error(fmt::format("the JACK server refuses the port {}", name));
    }
    return {port, [this](jack_port_t* unused) {
                if (!has_lost_server()) {
                    jack_port_unregister(handle_, unused);
                }
            }};
}

void JackClient::attach(Processor& processor) {
    for (std::atomic<Processor*>& slot : processors_) {
        if (Processor* none = nullptr; slot.compare_exchange_strong(none, &processor)) {
            return;
        }
    }
    throw std::runtime_error(fmt::format("more than {} JACK ports", processors_.size()));
}

void JackClient::detach(Processor& processor) {
    for (std::size_t slot = 0; slot < processors_.size(); ++slot) {
        if (Processor* self = &processor;
            processors_[slot].compare_exchange_strong(self, nullptr)) {
            while (callers_[slot] > 0) {
                std::this_thread::sleep_for(std::chrono::milliseconds(1));
            }
        }
    }
}

} // namespace rondo
