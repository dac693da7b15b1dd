#include "io/audio_output.hpp"

#include "io/audio_system.hpp"

#include <fmt/core.h>
#include <portaudio.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <future>
#include <thread>

namespace rondo {

using namespace std::chrono_literals;

/// All that the audio thread can reach. A stream that has died is leaked whole, since stopping it
/// can hang and shutting PortAudio down can abort.
struct AudioOutput::Stream {
    AudioSystem system;
    PaStream* handle = nullptr;
    std::size_t channels = 0;
    std::atomic<AudioSource*> source = nullptr;
    std::atomic<bool> is_filling = false;
    std::atomic<std::uint64_t> callbacks = 0;
    std::atomic<std::uint64_t> underflows = 0;

    static int callback(const void*, void* output, unsigned long frames,
                        const PaStreamCallbackTimeInfo*, PaStreamCallbackFlags flags, void* user) {
        Stream& self = *static_cast<Stream*>(user);
        const std::span samples(static_cast<float*>(output), frames * self.channels);
        self.is_filling = true;
        if (AudioSource* const current = self.source) {
            current->fill(samples, self.channels);
            self.underflows += (flags & paOutputUnderflow) != 0 ? 1 : 0;
        } else {
            std::ranges::fill(samples, 0.0F);
        }
        self.is_filling = false;
        ++self.callbacks;
        return paContinue;
    }

    PaError open(const AudioDevice& device, double rate, std::size_t block_frames) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(device.number);
        const double latency = block_frames == 0 ? info.defaultHighOutputLatency
                                                 : 2 * static_cast<double>(block_frames) / rate;
        const PaStreamParameters parameters{device.number, std::min(device.outputs, 2), paFloat32,
                                            latency, nullptr};
        channels = static_cast<std::size_t>(parameters.channelCount);
        return Pa_OpenStream(&handle, nullptr, &parameters, rate, block_frames, paNoFlag, callback,
                             this);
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

} // namespace

AudioOutput::AudioOutput(const OutputRequest& request) : stream_(std::make_unique<Stream>()) {
    const AudioDevice& device = choose_output(stream_->system.devices(), request.device);
    device_name_ = fmt::format("{} ({})", device.name, device.host);
    PaError error = stream_->open(device, request.rate, request.block_frames);
    if (error == paInvalidSampleRate) {
        error = stream_->open(device, device.usual_rate, request.block_frames);
    }
    check(error, device_name_);
    const PaStreamInfo& granted = *Pa_GetStreamInfo(stream_->handle);
    rate_ = static_cast<int>(std::lround(granted.sampleRate));
    latency_ = std::chrono::duration<double>(granted.outputLatency);
    // Long enough for a sleeping sound server to wake, and for the device to play a few blocks.
    patience_ = 3s + std::chrono::duration_cast<Clock::duration>(2 * latency_);
}

AudioOutput::~AudioOutput() {
    stream_->source = nullptr;
    while (stream_->is_filling) {
        std::this_thread::sleep_for(1ms);
    }
    Stream* const stream = stream_.release();
    if (silent_for_ > patience_) {
        return;
    }
    // PortAudio's ALSA back end drops what the device still holds, whatever it promises.
    if (stream->callbacks > 0) {
        std::this_thread::sleep_for(latency_ + 50ms);
    }
    // The device may have died too lately to be noticed, so only another thread may risk the wait.
    std::packaged_task<void()> close([stream] {
        const PaError error = Pa_StopStream(stream->handle);
        if ((error == paNoError || error == paStreamIsStopped) &&
            Pa_CloseStream(stream->handle) == paNoError) {
            delete stream;
        }
    });
    const std::future<void> closed = close.get_future();
    std::thread(std::move(close)).detach();
    closed.wait_for(patience_);
}

void AudioOutput::start(AudioSource& source) {
    stream_->source = &source;
    check(Pa_StartStream(stream_->handle), device_name_);
    last_asked_ = Clock::now();
}

std::uint64_t AudioOutput::underflows() const {
    return stream_->underflows;
}

bool AudioOutput::is_lost() {
    const Clock::time_point now = Clock::now();
    const std::uint64_t callbacks = stream_->callbacks;
    if (callbacks != callbacks_seen_ || stream_->is_filling) {
        silent_for_ = {};
    } else {
        // Time in which this whole process stood still, as after Ctrl-Z, is no fault of the device.
        silent_for_ += std::min<Clock::duration>(now - last_asked_, 250ms);
    }
    callbacks_seen_ = callbacks;
    last_asked_ = now;
    return silent_for_ > patience_;
}

} // namespace rondo
