#include "io/jack_stream.hpp"

#include <fmt/core.h>
#include <jack/jack.h>

#include <array>
#include <vector>

namespace rondo {
namespace {

/// Our ports of one direction, and the device's that they go with.
struct Side {
    std::vector<jack_port_t*> own;
    std::vector<std::string> theirs;

    [[nodiscard]] float* buffer(std::size_t channel, jack_nframes_t frames) const {
        return static_cast<float*>(jack_port_get_buffer(own[channel], frames));
    }
};

Side open_side(jack_client_t* client, const std::string& device, bool is_output) {
    Side side;
    const char** names = jack_get_ports(client, nullptr, JACK_DEFAULT_AUDIO_TYPE,
                                        is_output ? JackPortIsInput : JackPortIsOutput);
    for (const char** name = names; name != nullptr && *name != nullptr; ++name) {
        if (side.theirs.size() < 2 && std::string_view(*name).starts_with(device + ':')) {
            side.theirs.emplace_back(*name);
        }
    }
    jack_free(static_cast<void*>(names));
    for (std::size_t channel = 0; channel < side.theirs.size(); ++channel) {
        side.own.push_back(jack_port_register(
            client, fmt::format("{}_{}", is_output ? "out" : "in", channel).c_str(),
            JACK_DEFAULT_AUDIO_TYPE, is_output ? JackPortIsOutput : JackPortIsInput, 0));
    }
    if (side.own.empty() || std::ranges::count(side.own, nullptr) > 0) {
        throw std::runtime_error(fmt::format("cannot reach the JACK ports of {}", device));
    }
    return side;
}

} // namespace

struct JackStream::Ports {
    static constexpr std::size_t longest_block = 1024;

    Side outputs;
    Side inputs;
    SourceGate gate;
    std::array<float, 2 * longest_block> played{};
    std::array<float, 2 * longest_block> captured{};

    void process(jack_nframes_t frames) {
        const std::size_t outs = outputs.own.size();
        const std::size_t ins = inputs.own.size();
        for (std::size_t done = 0; done < frames; done += longest_block) {
            const std::size_t count = std::min(frames - done, longest_block);
            for (std::size_t channel = 0; channel < ins; ++channel) {
                const float* const from = inputs.buffer(channel, frames) + done;
                for (std::size_t frame = 0; frame < count; ++frame) {
                    captured[frame * ins + channel] = from[frame];
                }
            }
            gate.fill({std::span(played).first(count * outs), outs,
                       std::span(captured).first(count * ins), ins});
            for (std::size_t channel = 0; channel < outs; ++channel) {
                float* const to = outputs.buffer(channel, frames) + done;
                for (std::size_t frame = 0; frame < count; ++frame) {
                    to[frame] = played[frame * outs + channel];
                }
            }
        }
    }
};

JackStream::JackStream(const std::string& output, const std::optional<std::string>& input)
    : ports_(std::make_unique<Ports>()), client_(JackClient::connect("Rondo")) {
    if (!client_) {
        throw std::runtime_error("no JACK server is running");
    }
    jack_client_t* const client = client_->handle();
    rate_ = static_cast<int>(jack_get_sample_rate(client));
    ports_->outputs = open_side(client, output, true);
    if (input) {
        ports_->inputs = open_side(client, *input, false);
    }
    const auto process = [](jack_nframes_t frames, void* ports) {
        static_cast<Ports*>(ports)->process(frames);
        return 0;
    };
    const auto underflow = [](void* ports) {
        static_cast<Ports*>(ports)->gate.count_underflow();
        return 0;
    };
    jack_set_process_callback(client, process, ports_.get());
    jack_set_xrun_callback(client, underflow, ports_.get());
    if (jack_activate(client) != 0) {
        throw std::runtime_error("the JACK server refuses a new client");
    }
    const Side& outputs = ports_->outputs;
    const Side& inputs = ports_->inputs;
    for (std::size_t channel = 0; channel < outputs.own.size(); ++channel) {
        jack_connect(client, jack_port_name(outputs.own[channel]), outputs.theirs[channel].c_str());
    }
    for (std::size_t channel = 0; channel < inputs.own.size(); ++channel) {
        jack_connect(client, inputs.theirs[channel].c_str(), jack_port_name(inputs.own[channel]));
    }
}

JackStream::~JackStream() {
    ports_->gate.close();
    if (client_->has_lost_server()) {
        std::ignore = ports_.release(); // the abandoned client still points to them
    }
}

void JackStream::start(AudioSource& source) {
    ports_->gate.open(source);
}

void JackStream::let_go() {
    ports_->gate.close();
}

std::uint64_t JackStream::underflows() const {
    return ports_->gate.underflows();
}

} // namespace rondo
