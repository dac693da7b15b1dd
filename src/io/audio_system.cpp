#include "io/audio_system.hpp"

#include <alsa/asoundlib.h>
#include <fmt/core.h>
#include <jack/jack.h>
#include <portaudio.h>

#include <algorithm>
#include <cstring>

namespace rondo {
namespace {

void ignore_alsa(const char*, int, const char*, int, const char*, ...) {}
void ignore_jack(const char*) {}

using Devices = std::vector<const AudioDevice*>;

std::string listed(const Devices& devices) {
    std::string text;
    for (const AudioDevice* device : devices) {
        text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", device->number, device->name);
    }
    return text;
}

Devices matching(Devices outputs, const std::string& wanted) {
    const bool is_number = wanted.find_first_not_of("0123456789") == std::string::npos;
    const auto is_exact = [&](const AudioDevice* device) {
        return is_number ? std::to_string(device->number) == wanted
                         : ::strcasecmp(device->name.c_str(), wanted.c_str()) == 0;
    };
    const bool exact_only = is_number || std::ranges::any_of(outputs, is_exact);
    std::erase_if(outputs, [&](const AudioDevice* device) {
        return exact_only ? !is_exact(device)
                          : ::strcasestr(device->name.c_str(), wanted.c_str()) == nullptr;
    });
    return outputs;
}

} // namespace

void silence_audio_libraries() {
    snd_lib_error_set_handler(ignore_alsa);
    jack_set_error_function(ignore_jack);
    jack_set_info_function(ignore_jack);
}

AudioSystem::AudioSystem() {
    silence_audio_libraries();
    if (const PaError error = Pa_Initialize(); error != paNoError) {
        throw std::runtime_error(
            fmt::format("cannot reach the sound system: {}", Pa_GetErrorText(error)));
    }
    for (int number = 0; number < Pa_GetDeviceCount(); ++number) {
        const PaDeviceInfo& info = *Pa_GetDeviceInfo(number);
        devices_.push_back({number, info.name, Pa_GetHostApiInfo(info.hostApi)->name,
                            info.maxInputChannels, info.maxOutputChannels, info.defaultSampleRate,
                            number == Pa_GetDefaultOutputDevice()});
    }
}

AudioSystem::~AudioSystem() {
    Pa_Terminate();
}

const AudioDevice& choose_output(std::span<const AudioDevice> devices, std::string_view wanted) {
    Devices outputs;
    for (const AudioDevice& device : devices) {
        if (device.outputs > 0) {
            outputs.push_back(&device);
        }
    }
    if (outputs.empty()) {
        throw NoSoundCard();
    }
    if (wanted.empty()) {
        const auto usual = std::ranges::find_if(outputs, &AudioDevice::is_default_output);
        return usual != outputs.end() ? **usual : *outputs.front();
    }
    const Devices found = matching(outputs, std::string(wanted));
    if (found.empty()) {
        throw std::runtime_error(
            fmt::format("no audio output `{}`; the outputs are {}", wanted, listed(outputs)));
    }
    if (found.size() > 1) {
        throw std::runtime_error(
            fmt::format("`{}` fits several audio outputs: {}", wanted, listed(found)));
    }
    return *found.front();
}

} // namespace rondo
