#include "io/devices/audio_output.hpp"

#include "io/devices/alsa_devices.hpp"
#include "io/devices/jack_stream.hpp"
#include "io/devices/pipewire_stream.hpp"
#include "io/devices/port_audio.hpp"
#include "io/devices/port_audio_stream.hpp"

#include <future>

namespace rondo {
namespace {

using namespace std::chrono_literals;

/// Looking for ALSA's devices opens each of them, which a server's default can do without.
AudioSystem devices_for(const OutputRequest& request) {
    if (request.device.empty() && request.input.value_or("").empty()) {
        AudioSystem servers(AudioSystem::Search::servers);
        if (std::ranges::any_of(servers.devices(), &AudioDevice::is_default_output)) {
            return servers;
        }
    }
    return AudioSystem();
}

/// Through ALSA, PipeWire plays nothing if its blocks are larger than the buffer.
void go_straight_to_pipewire(AudioOutput::Choice& choice) {
    const PortAudio lock;
    StreamRequest& request = choice.request;
    const auto output = pipewire_device_behind(request.output, true);
    const auto input = request.input ? pipewire_device_behind(*request.input, false) : std::nullopt;
    if (output && input.has_value() == request.input.has_value()) {
        choice.open = open_pipewire_stream;
        request.output = *output;
        request.input = input;
    }
}

AudioOutput::Choice choose(const OutputRequest& request) {
    const AudioSystem system = devices_for(request);
    const AudioDevice& output =
        request.device.empty() ? choose_output_for(system.devices(), request.input.value_or(""))
                               : choose_output(system.devices(), request.device);
    AudioOutput::Choice choice{
        open_port_audio_stream,
        {output.name, std::nullopt, request.rate, request.block_frames, request.needs_low_latency},
        output.full_name(),
        ""};
    if (request.input) {
        const AudioDevice& input = choose_input(system.devices(), output, *request.input);
        choice.request.input = input.name;
        choice.input_name = input.full_name();
    }
    if (output.host == jack_host) {
        choice.open = open_jack_stream;
    } else if (output.host == pipewire_host) {
        choice.open = open_pipewire_stream;
    } else {
        go_straight_to_pipewire(choice);
    }
    return choice;
}

AudioStream::Opener opener_of(AudioOutput::Choice choice) {
    return [choice = std::move(choice)] { return std::make_unique<AudioOutput>(choice); };
}

} // namespace

AudioOutput::AudioOutput(const OutputRequest& request) : AudioOutput(choose(request)) {}

AudioOutput::AudioOutput(Choice choice)
    : choice_(std::move(choice)), stream_(choice_.open(choice_.request)) {
    if (std::string name = stream_->name(); !name.empty()) { // a card's number may have changed
        choice_.device_name = std::move(name);
    }
}

AudioOutput::~AudioOutput() {
    stream_->let_go();
    if (has_started_ && !stream_->is_lost()) { // closing drops what the device still holds
        std::this_thread::sleep_for(stream_->latency() + 50ms);
    }
    // The device may have died too lately to be noticed, so only another thread may risk the wait.
    std::packaged_task<void()> close([stream = std::move(stream_)]() mutable { stream.reset(); });
    const std::future<void> closed = close.get_future();
    std::thread(std::move(close)).detach();
    closed.wait_for(3s);
}

void AudioOutput::start(AudioSource& source) {
    stream_->start(source);
    has_started_ = true;
}

AudioStream::Opener AudioOutput::reopener() const {
    return opener_of(choice_);
}

AudioStream::Opener AudioOutput::with_larger_buffer() const {
    const std::optional<std::size_t> frames = stream_->larger_buffer();
    if (!frames) {
        return {};
    }
    Choice larger = choice_;
    larger.request.least_buffer_frames = *frames;
    return opener_of(std::move(larger));
}

} // namespace rondo
