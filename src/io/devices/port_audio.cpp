#include "io/devices/port_audio.hpp"

#include "io/devices/alsa_devices.hpp"

#include <alsa/asoundlib.h>
#include <fmt/core.h>
#include <portaudio.h>
#include <pthread.h>

#include <algorithm>
#include <cstdio>

namespace rondo {
namespace {

std::timed_mutex& library_mutex() {
    static std::timed_mutex mutex;
    return mutex;
}

int& complaints_in_a_row() {
    thread_local int count = 0;
    return count;
}

/// PortAudio 19.6 prints each check that fails, and has no setting to stop that. Worse, when a
/// device goes, its thread can repeat one check for ever. So its lines are dropped, and a thread
/// that does nothing but complain is ended, which PortAudio takes for the end of the stream.
ssize_t write_unless_complaint(void* real_stream, const char* text, std::size_t size) {
    constexpr int most_complaints = 10'000;
    for (std::string_view rest(text, size); !rest.empty();) {
        const std::string_view line = rest.substr(0, std::min(rest.find('\n'), size) + 1);
        rest.remove_prefix(line.size());
        if (!line.starts_with("Expression '")) {
            std::fwrite(line.data(), 1, line.size(), static_cast<FILE*>(real_stream));
        } else if (++complaints_in_a_row() == most_complaints) {
            ::pthread_exit(nullptr);
        }
    }
    return static_cast<ssize_t>(size);
}

void filter_standard_error() {
    if (FILE* const filter =
            ::fopencookie(stderr, "w", {nullptr, write_unless_complaint, nullptr, nullptr})) {
        std::setvbuf(filter, nullptr, _IOLBF, BUFSIZ);
        stderr = filter;
    }
}

} // namespace

PortAudio::PortAudio() : lock_(library_mutex(), std::defer_lock) {
    if (!lock_.try_lock_until(std::chrono::system_clock::now() + std::chrono::seconds(5))) {
        throw std::runtime_error("an ALSA device does not answer");
    }
    silence_audio_libraries();
    static std::once_flag once;
    std::call_once(once, filter_standard_error);
    note_progress();
}

PortAudio::~PortAudio() {
    if (is_started_) {
        Pa_Terminate();
    }
}

void PortAudio::note_progress() noexcept {
    complaints_in_a_row() = 0;
}

std::vector<AudioDevice> PortAudio::known_devices() {
    if (!is_started_) {
        snd_config_update();
        if (const PaError error = Pa_Initialize(); error != paNoError) {
            throw std::runtime_error(
                fmt::format("cannot reach the sound system: {}", Pa_GetErrorText(error)));
        }
        is_started_ = true;
    }
    std::vector<AudioDevice> devices;
    for (int number = 0; number < Pa_GetDeviceCount(); ++number) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(number);
        const PaHostApiInfo& host = *Pa_GetHostApiInfo(info.hostApi);
        if (host.type != paJACK) { // a PortAudio that is linked otherwise keeps that back end
            devices.push_back({number, info.name, host.name, info.maxInputChannels,
                               info.maxOutputChannels, info.defaultSampleRate, false,
                               number == host.defaultInputDevice,
                               number == host.defaultOutputDevice});
        }
    }
    return devices;
}

std::vector<AudioDevice> PortAudio::devices() {
    const bool is_stale = Pa_GetDeviceCount() >= 0;
    std::vector<AudioDevice> known = known_devices();
    if (!is_stale) {
        return known;
    }
    std::vector<AudioDevice> devices = alsa_cards();
    for (AudioDevice& device : known) {
        if (const auto card = std::ranges::find(devices, device.name, &AudioDevice::name);
            card != devices.end()) {
            *card = std::move(device);
        } else if (device.name.find(" (hw:") == std::string::npos) {
            devices.push_back(std::move(device));
        }
    }
    return devices;
}

} // namespace rondo
