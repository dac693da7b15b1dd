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

/// ALSA ends a card's name with its number, which may change when it is plugged in again.
std::string without_card_number(const std::string& name) {
    return name.substr(0, name.rfind(" (hw:"));
}

Devices matching(const Devices& devices, const std::string& wanted, bool name_is_whole) {
    const auto where = [&](const auto& fits) {
        Devices found;
        std::ranges::copy_if(devices, std::back_inserter(found), fits);
        return found;
    };
    if (!name_is_whole && wanted.find_first_not_of("0123456789") == std::string::npos) {
        return where([&](const AudioDevice* one) { return std::to_string(one->number) == wanted; });
    }
    const Devices exact = where([&](const AudioDevice* one) {
        return ::strcasecmp(one->name.c_str(), wanted.c_str()) == 0;
    });
    return !exact.empty() ? exact : where([&](const AudioDevice* one) {
        return name_is_whole ? without_card_number(one->name) == without_card_number(wanted)
                             : ::strcasestr(one->name.c_str(), wanted.c_str()) != nullptr;
    });
}

const AudioDevice& choose(const Devices& devices, std::string_view kind,
                          bool AudioDevice::* is_default, std::string_view wanted,
                          bool name_is_whole) {
    if (wanted.empty()) {
        const auto usual = std::ranges::find_if(devices, is_default);
        return usual != devices.end() ? **usual : *devices.front();
    }
    const Devices found = matching(devices, std::string(wanted), name_is_whole);
    if (found.empty()) {
        throw std::runtime_error(
            fmt::format("no audio {0} `{1}`; the {0}s are {2}", kind, wanted, listed(devices)));
    }
    if (found.size() > 1) {
        throw std::runtime_error(
            fmt::format("`{}` fits several audio {}s: {}", wanted, kind, listed(found)));
    }
    return *found.front();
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
        const PaHostApiInfo& host = *Pa_GetHostApiInfo(info.hostApi);
        devices_.push_back({number, info.name, host.name, info.maxInputChannels,
                            info.maxOutputChannels, info.defaultSampleRate,
                            number == Pa_GetDefaultOutputDevice(),
                            number == host.defaultInputDevice});
    }
    if (Pa_HostApiTypeIdToHostApiIndex(paJACK) >= 0) {
        jack_ = JackClient::connect("Rondo-watchdog");
    }
}

AudioSystem::~AudioSystem() {
    if (!has_lost_jack()) { // PortAudio would abort
        Pa_Terminate();
    }
}

const AudioDevice& choose_output(std::span<const AudioDevice> devices, std::string_view wanted,
                                 bool name_is_whole) {
    Devices outputs;
    for (const AudioDevice& device : devices) {
        if (device.outputs > 0) {
            outputs.push_back(&device);
        }
    }
    if (outputs.empty()) {
        throw NoSoundCard();
    }
    return choose(outputs, "output", &AudioDevice::is_default_output, wanted, name_is_whole);
}

const AudioDevice& choose_input(std::span<const AudioDevice> devices, const AudioDevice& output,
                                std::string_view wanted, bool name_is_whole) {
    Devices inputs;
    for (const AudioDevice& device : devices) {
        if (device.inputs > 0 && device.host == output.host) {
            inputs.push_back(&device);
        }
    }
    if (inputs.empty()) {
        throw std::runtime_error(fmt::format("{} has no audio input", output.host));
    }
    return choose(inputs, "input", &AudioDevice::is_default_input, wanted, name_is_whole);
}

} // namespace rondo
