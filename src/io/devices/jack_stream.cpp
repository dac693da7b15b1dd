#include "io/devices/jack_stream.hpp"

#include "io/devices/jack_client.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

/// One of our ports, and the device's that it goes with.
struct Channel {
    JackClient::OwnPort own;
    std::string theirs;

    [[nodiscard]] float* buffer(jack_nframes_t frames) const {
        return static_cast<float*>(jack_port_get_buffer(own.get(), frames));
    }
};

std::vector<Channel> open_channels(JackClient& client, const std::string& device, bool is_output) {
    std::vector<Channel> channels;
    for (const JackClient::Port& port :
         client.ports(JACK_DEFAULT_AUDIO_TYPE, is_output ? JackPortIsInput : JackPortIsOutput)) {
        if (channels.size() < 2 && port.client == device) {
            channels.push_back(
                {client.open_port(fmt::format("{}_{}", is_output ? "out" : "in", channels.size()),
                                  JACK_DEFAULT_AUDIO_TYPE,
                                  is_output ? JackPortIsOutput : JackPortIsInput),
                 port.name});
        }
    }
    if (channels.empty()) {
        throw std::runtime_error(fmt::format("cannot reach the JACK ports of {}", device));
    }
    return channels;
}

class JackStream final : public DeviceStream, JackClient::Processor {
public:
    explicit JackStream(const StreamRequest& request) : client_(JackClient::shared()) {
        if (!client_) {
            throw std::runtime_error("no JACK server is running");
        }
        jack_client_t* const handle = client_->handle();
        rate_ = static_cast<int>(jack_get_sample_rate(handle));
        latency_ = Seconds(2.0 * jack_get_buffer_size(handle) / rate_);
        outputs_ = open_channels(*client_, request.output, true);
        if (request.input) {
            inputs_ = open_channels(*client_, *request.input, false);
        }
        client_->attach(*this);
        for (const auto& [own, theirs] : outputs_) {
            jack_connect(handle, jack_port_name(own.get()), theirs.c_str());
        }
        for (const auto& [own, theirs] : inputs_) {
            jack_connect(handle, theirs.c_str(), jack_port_name(own.get()));
        }
    }

    ~JackStream() override { client_->detach(*this); }

    [[nodiscard]] int rate() const override { return rate_; }
    [[nodiscard]] Seconds latency() const override { return latency_; }

private:
    static constexpr std::size_t longest_block = 1024;

    /// A device that goes is no loss if the user has wired the port to another.
    [[nodiscard]] bool has_failed() override {
        const auto has_gone = [&](const std::vector<Channel>& channels) {
            return !channels.empty() && jack_port_connected(channels[0].own.get()) == 0 &&
                   jack_port_by_name(client_->handle(), channels[0].theirs.c_str()) == nullptr;
        };
        return client_->has_lost_server() || has_gone(outputs_) || has_gone(inputs_);
    }

    void note_xrun() noexcept override { count_underflow(); }

    void process(jack_nframes_t frames) noexcept override {
        const std::size_t outs = outputs_.size();
        const std::size_t ins = inputs_.size();
        for (std::size_t done = 0; done < frames; done += longest_block) {
            const std::size_t count = std::min(frames - done, longest_block);
            for (std::size_t channel = 0; channel < ins; ++channel) {
                const float* const from = inputs_[channel].buffer(frames);
                for (std::size_t frame = 0; frame < count; ++frame) {
                    captured_[frame * ins + channel] = from == nullptr ? 0 : from[done + frame];
                }
            }
            fill({std::span(played_).first(count * outs), outs,
                  std::span(captured_).first(count * ins), ins});
            for (std::size_t channel = 0; channel < outs; ++channel) {
                float* const to = outputs_[channel].buffer(frames);
                for (std::size_t frame = 0; to != nullptr && frame < count; ++frame) {
                    to[done + frame] = played_[frame * outs + channel];
                }
            }
        }
    }

    std::shared_ptr<JackClient> client_; // outlives its ports
    std::vector<Channel> outputs_;
    std::vector<Channel> inputs_;
    std::array<float, 2 * longest_block> played_{};
    std::array<float, 2 * longest_block> captured_{};
    int rate_ = 0;
    Seconds latency_{};
};

} // namespace

std::unique_ptr<DeviceStream> open_jack_stream(const StreamRequest& request) {
    return std::make_unique<JackStream>(request);
}

} // namespace rondo
