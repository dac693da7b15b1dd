#include "io/devices/port_audio_stream.hpp"

#include "io/devices/port_audio.hpp"

#include <fmt/core.h>
#include <portaudio.h>

#include <cmath>

namespace rondo {
namespace {

using namespace std::chrono_literals;

class PortAudioStream final : public DeviceStream {
public:
    explicit PortAudioStream(const StreamRequest& request) {
        PortAudio library;
        const std::vector<AudioDevice> devices = library.known_devices();
        const AudioDevice& output = choose_output(devices, request.output, true);
        const AudioDevice* const input =
            request.input ? &choose_input(devices, output, *request.input, true) : nullptr;
        name_ = output.full_name();
        is_hardware_ = output.name.find("hw:") != std::string::npos;
        PaError error = open(output, input, request.rate, request);
        if (error == paInvalidSampleRate) {
            error = open(output, input, output.usual_rate, request);
        }
        if (error == paNoError) {
            error = run();
        }
        if (error != paNoError) {
            throw std::runtime_error(
                fmt::format("cannot play on {}{}: {}", output.full_name(),
                            input == nullptr ? "" : " with input from " + input->full_name(),
                            error == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo()->errorText
                                                              : Pa_GetErrorText(error)));
        }
        Pa_Initialize(); // counted: PortAudio runs until the stream's own Pa_Terminate
    }

    ~PortAudioStream() override {
        while (!close()) {
            // The callback can still reach this object, so it must not go.
        }
    }

    [[nodiscard]] int rate() const override { return rate_; }
    [[nodiscard]] std::string name() const override { return name_; }
    [[nodiscard]] Seconds latency() const override { return latency_; }

    /// A sound server that works in larger blocks than the buffer holds never takes any.
    [[nodiscard]] std::optional<std::size_t> larger_buffer() const override {
        constexpr std::size_t smallest = 4096;
        constexpr std::size_t largest = 32768;
        const std::size_t frames = std::max(2 * buffer_frames_, smallest);
        return has_stalled() && !is_hardware_ && frames <= largest ? std::optional(frames)
                                                                   : std::nullopt;
    }

private:
    [[nodiscard]] bool has_failed() override { return has_ended_; }

    [[nodiscard]] double wanted_latency(const AudioDevice& output, double rate,
                                        const StreamRequest& request) const {
        if (request.block_frames != 0) {
            return 2 * static_cast<double>(request.block_frames) / rate;
        }
        // Through a sound server, less would wake two threads a thousand times a second.
        constexpr double least_served_latency = 0.024;
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(output.number);
        return std::max(request.needs_low_latency ? info.defaultLowOutputLatency
                                                  : info.defaultHighOutputLatency,
                        is_hardware_ ? 0 : least_served_latency);
    }

    PaError open(const AudioDevice& output, const AudioDevice* input, double rate,
                 const StreamRequest& request) {
        const double latency = std::max(wanted_latency(output, rate, request),
                                        static_cast<double>(request.least_buffer_frames) / rate);
        buffer_frames_ = static_cast<std::size_t>(std::lround(latency * rate));
        const PaStreamParameters playing{output.number, std::min(output.outputs, 2), paFloat32,
                                         latency, nullptr};
        PaStreamParameters hearing{};
        if (input != nullptr) {
            hearing = {input->number, std::min(input->inputs, 2), paFloat32, latency, nullptr};
        }
        output_channels_ = static_cast<std::size_t>(playing.channelCount);
        input_channels_ = static_cast<std::size_t>(hearing.channelCount);
        return Pa_OpenStream(&handle_, input == nullptr ? nullptr : &hearing, &playing, rate,
                             request.least_buffer_frames == 0 ? request.block_frames : 0, paNoFlag,
                             callback, this);
    }

    PaError run() {
        const PaStreamInfo& granted = *Pa_GetStreamInfo(handle_);
        rate_ = static_cast<int>(std::lround(granted.sampleRate));
        latency_ = std::clamp<Seconds>(Seconds(granted.outputLatency), 0s, 2s);
        Pa_SetStreamFinishedCallback(
            handle_, [](void* self) { static_cast<PortAudioStream*>(self)->has_ended_ = true; });
        const PaError error = Pa_StartStream(handle_);
        if (error != paNoError) {
            Pa_CloseStream(handle_);
        }
        return error;
    }

    /// False if the lock could not be had.
    bool close() noexcept {
        try {
            const PortAudio library;
            if (!has_stalled()) {
                Pa_StopStream(handle_);
            }
            Pa_CloseStream(handle_); // which aborts a stream that still runs
            Pa_Terminate();
            return true;
        } catch (const std::exception&) {
            return false;
        }
    }

    static int callback(const void* input, void* output, unsigned long frames,
                        const PaStreamCallbackTimeInfo*, PaStreamCallbackFlags flags, void* user) {
        PortAudioStream& self = *static_cast<PortAudioStream*>(user);
        PortAudio::note_progress();
        const std::size_t inputs = input == nullptr ? 0 : self.input_channels_;
        self.fill({{static_cast<float*>(output), frames * self.output_channels_},
                   self.output_channels_,
                   {static_cast<const float*>(input), frames * inputs},
                   inputs});
        if ((flags & paOutputUnderflow) != 0) {
            self.count_underflow();
        }
        return paContinue;
    }

    std::string name_;
    PaStream* handle_ = nullptr;
    std::size_t output_channels_ = 0;
    std::size_t input_channels_ = 0;
    std::size_t buffer_frames_ = 0;
    bool is_hardware_ = false;
    int rate_ = 0;
    Seconds latency_{};
    std::atomic<bool> has_ended_ = false;
};

} // namespace

std::unique_ptr<DeviceStream> open_port_audio_stream(const StreamRequest& request) {
    return std::make_unique<PortAudioStream>(request);
}

} // namespace rondo
