#include "io/audio_output.hpp"

#include "io/audio_system.hpp"
#include "io/jack_stream.hpp"

#include <fmt/core.h>
#include <portaudio.h>

#include <cmath>
#include <future>

namespace rondo {

using namespace std::chrono_literals;

/// All that the audio thread can reach. A stream that will not stop is leaked whole, since shutting
/// PortAudio down would then hang too.
struct AudioOutput::Stream {
    AudioSystem system;
    PaStream* handle = nullptr;
    std::size_t output_channels = 0;
    std::size_t input_channels = 0;
    SourceGate gate;

    static int callback(const void* input, void* output, unsigned long frames,
                        const PaStreamCallbackTimeInfo*, PaStreamCallbackFlags flags, void* user) {
        Stream& self = *static_cast<Stream*>(user);
        const std::size_t inputs = input == nullptr ? 0 : self.input_channels;
        self.gate.fill({{static_cast<float*>(output), frames * self.output_channels},
                        self.output_channels,
                        {static_cast<const float*>(input), frames * inputs},
                        inputs});
        if ((flags & paOutputUnderflow) != 0) {
            self.gate.count_underflow();
        }
        return paContinue;
    }

    PaError open(const AudioDevice& output, const AudioDevice* input, double rate,
                 const OutputRequest& request) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(output.number);
        double latency = 2 * static_cast<double>(request.block_frames) / rate;
        if (request.block_frames == 0) {
            latency = request.needs_low_latency ? info.defaultLowOutputLatency
                                                : info.defaultHighOutputLatency;
            // Through a sound server, less would wake two threads a thousand times a second.
            constexpr double least_served_latency = 0.024;
            if (std::string_view(info.name).find("hw:") == std::string_view::npos) {
                latency = std::max(latency, least_served_latency);
            }
        }
        const PaStreamParameters playing{output.number, std::min(output.outputs, 2), paFloat32,
                                         latency, nullptr};
        PaStreamParameters hearing{};
        if (input != nullptr) {
            hearing = {input->number, std::min(input->inputs, 2), paFloat32, latency, nullptr};
        }
        output_channels = static_cast<std::size_t>(playing.channelCount);
        input_channels = static_cast<std::size_t>(hearing.channelCount);
        return Pa_OpenStream(&handle, input == nullptr ? nullptr : &hearing, &playing, rate,
                             request.block_frames, paNoFlag, callback, this);
    }
};

namespace {

void check(PaError error, std::string_view device) {
    if (error != paNoError) {
        const char* cause = error == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo()->errorText
                                                              : Pa_GetErrorText(error);
        throw std::runtime_error(fmt::format("cannot play on {}: {}", device, cause));
    }
}

std::string full_name(const AudioDevice& device) {
    return fmt::format("{} ({})", device.name, device.host);
}

} // namespace

AudioOutput::AudioOutput(const OutputRequest& request) : stream_(std::make_unique<Stream>()) {
    const std::span<const AudioDevice> devices = stream_->system.devices();
    const AudioDevice& device = choose_output(devices, request.device, request.names_are_whole);
    const AudioDevice* const input =
        request.input ? &choose_input(devices, device, *request.input, request.names_are_whole)
                      : nullptr;
    device_name_ = full_name(device);
    input_name_ = input == nullptr ? "" : full_name(*input);
    PaError error = stream_->open(device, input, request.rate, request);
    if (error == paInvalidSampleRate) {
        error = stream_->open(device, input, device.usual_rate, request);
    }
    check(error, device_name_ + (input == nullptr ? "" : " with input from " + input_name_));
    const PaStreamInfo& granted = *Pa_GetStreamInfo(stream_->handle);
    rate_ = static_cast<int>(std::lround(granted.sampleRate));
    latency_ = std::chrono::duration<double>(granted.outputLatency);
    // Long enough for a sleeping sound server to wake, and for the device to play a few blocks.
    patience_ = 3s + std::chrono::duration_cast<Clock::duration>(2 * latency_);

    is_on_jack_ = Pa_GetHostApiInfo(Pa_GetDeviceInfo(device.number)->hostApi)->type == paJACK;
    OutputRequest again = request;
    again.device = device.name;
    again.input = input == nullptr ? std::nullopt : std::optional(input->name);
    again.names_are_whole = true;
    reopener_ = [again, is_on_jack = is_on_jack_]() -> std::unique_ptr<AudioStream> {
        if (is_on_jack) {
            return std::make_unique<JackStream>(again.device, again.input);
        }
        return std::make_unique<AudioOutput>(again);
    };
}

AudioOutput::~AudioOutput() {
    stream_->gate.close();
    Stream* const stream = stream_.release();
    if (is_on_jack_ && (is_lost_ || stream->system.has_lost_jack())) {
        return;
    }
    // PortAudio's ALSA back end drops what the device still holds, whatever it promises.
    if (stream->gate.callbacks() > 0 && !is_lost_) {
        std::this_thread::sleep_for(latency_ + 50ms);
    }
    // The device may have died too lately to be noticed, so only another thread may risk the wait.
    std::packaged_task<void()> close([stream] {
        Pa_StopStream(stream->handle);
        if (Pa_IsStreamActive(stream->handle) == 0 && Pa_CloseStream(stream->handle) == paNoError) {
            delete stream;
        }
    });
    const std::future<void> closed = close.get_future();
    std::thread(std::move(close)).detach();
    closed.wait_for(patience_);
}

void AudioOutput::start(AudioSource& source) {
    stream_->gate.open(source);
    check(Pa_StartStream(stream_->handle), device_name_);
    last_asked_ = Clock::now();
}

void AudioOutput::let_go() {
    stream_->gate.close();
}

std::uint64_t AudioOutput::underflows() const {
    return stream_->gate.underflows();
}

bool AudioOutput::is_lost() {
    const Clock::time_point now = Clock::now();
    const std::uint64_t callbacks = stream_->gate.callbacks();
    if (callbacks != callbacks_seen_ || stream_->gate.is_filling()) {
        silent_for_ = {};
    } else {
        // Time in which this whole process stood still, as after Ctrl-Z, is no fault of the device.
        silent_for_ += std::min<Clock::duration>(now - last_asked_, 250ms);
    }
    callbacks_seen_ = callbacks;
    last_asked_ = now;
    // A device may also die with no word, and then only the missing callbacks show it.
    is_lost_ =
        is_lost_ || silent_for_ > patience_ ||
        (is_on_jack_ ? stream_->system.has_lost_jack() : Pa_IsStreamActive(stream_->handle) == 0);
    return is_lost_;
}

} // namespace rondo
