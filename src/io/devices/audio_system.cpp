#include "io/devices/audio_system.hpp"

#include "io/devices/jack_client.hpp"
#include "io/devices/pipewire_client.hpp"
#include "io/devices/port_audio.hpp"

#include <alsa/asoundlib.h>
#include <fmt/core.h>
#include <jack/jack.h>

#include <algorithm>
#include <cstring>
#include <functional>
#include <mutex>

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

Devices where(const Devices& devices, const std::function<bool(const AudioDevice&)>& fits) {
    Devices found;
    std::ranges::copy_if(devices, std::back_inserter(found),
                         [&](const AudioDevice* device) { return fits(*device); });
    return found;
}

Devices with_channels(std::span<const AudioDevice> devices, int AudioDevice::* channels) {
    Devices found;
    for (const AudioDevice& device : devices) {
        if (device.*channels > 0) {
            found.push_back(&device);
        }
    }
    return found;
}

/// ALSA puts a card's number in its name, and that may change when it is plugged in again.
std::string without_card_number(const std::string& name) {
    const std::size_t start = name.rfind(" (hw:");
    const std::size_t end = name.find(',', start);
    return end == std::string::npos ? name : name.substr(0, start) + name.substr(end);
}

bool is_same_text(const std::string& one, const std::string& other) {
    return ::strcasecmp(one.c_str(), other.c_str()) == 0;
}

Devices matching(const Devices& devices, const std::string& wanted, bool name_is_whole) {
    if (!name_is_whole && wanted.find_first_not_of("0123456789") == std::string::npos) {
        return where(devices,
                     [&](const AudioDevice& one) { return std::to_string(one.number) == wanted; });
    }
    Devices found = where(devices, [&](const AudioDevice& one) {
        return is_same_text(one.name, wanted) || is_same_text(one.full_name(), wanted);
    });
    if (found.empty()) {
        found = where(devices, [&](const AudioDevice& one) {
            return is_same_text(without_card_number(one.name), without_card_number(wanted));
        });
    }
    if (found.empty() && !name_is_whole) {
        found = where(devices, [&](const AudioDevice& one) {
            return ::strcasestr(one.name.c_str(), wanted.c_str()) != nullptr;
        });
    }
    // PipeWire shows again, under like names, the cards that ALSA or JACK shows.
    const Devices others =
        where(found, [](const AudioDevice& one) { return one.host != pipewire_host; });
    return others.empty() ? found : others;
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

/// Whoever starts a JACK server, or runs `pw-jack`, wants it used. But where PipeWire's libjack is
/// simply the system's, PipeWire's own stream is better: it follows the desktop's default.
std::vector<std::string_view> hosts_by_preference() {
    const char* const libraries = std::getenv("LD_LIBRARY_PATH");
    if (JackClient::is_pipewire() &&
        (libraries == nullptr || std::strstr(libraries, "pipewire") == nullptr)) {
        return {pipewire_host, jack_host, alsa_host};
    }
    return {jack_host, pipewire_host, alsa_host};
}

} // namespace

void silence_audio_libraries() {
    static std::once_flag once;
    std::call_once(once, [] {
        snd_lib_error_set_handler(ignore_alsa);
        jack_set_error_function(ignore_jack);
        jack_set_info_function(ignore_jack);
    });
}

AudioSystem::AudioSystem(Search search) {
    const auto add = [&](const std::vector<AudioDevice>& found) {
        devices_.insert(devices_.end(), found.begin(), found.end());
    };
    std::exception_ptr alsa_failure;
    if (search == Search::everywhere) {
        try {
            add(PortAudio().devices());
        } catch (const std::runtime_error&) {
            alsa_failure = std::current_exception();
        }
    }
    if (const std::shared_ptr<JackClient> jack = JackClient::shared()) {
        add(jack->devices());
    }
    if (const std::unique_ptr<PipeWireClient> pipewire = PipeWireClient::connect()) {
        add(pipewire->devices());
    }
    if (alsa_failure && devices_.empty()) {
        std::rethrow_exception(alsa_failure);
    }
    for (int number = 0; AudioDevice & device : devices_) {
        device.number = number++;
    }
    for (const std::string_view host : hosts_by_preference()) {
        const auto usual = std::ranges::find_if(devices_, [&](const AudioDevice& device) {
            return device.host == host && device.is_first_output;
        });
        if (usual != devices_.end()) {
            usual->is_default_output = true;
            break;
        }
    }
}

const AudioDevice& choose_output(std::span<const AudioDevice> devices, std::string_view wanted,
                                 bool name_is_whole) {
    const Devices outputs = with_channels(devices, &AudioDevice::outputs);
    if (outputs.empty()) {
        throw NoSoundCard();
    }
    return choose(outputs, "output", &AudioDevice::is_default_output, wanted, name_is_whole);
}

const AudioDevice& choose_input(std::span<const AudioDevice> devices, const AudioDevice& output,
                                std::string_view wanted, bool name_is_whole) {
    const Devices inputs = where(with_channels(devices, &AudioDevice::inputs),
                                 [&](const AudioDevice& one) { return one.host == output.host; });
    if (inputs.empty()) {
        throw std::runtime_error(fmt::format("{} has no audio input", output.host));
    }
    return choose(inputs, "input", &AudioDevice::is_default_input, wanted, name_is_whole);
}

std::string current_name(std::span<const AudioDevice> devices, const std::string& name) {
    Devices all;
    for (const AudioDevice& device : devices) {
        all.push_back(&device);
    }
    const Devices found = matching(all, name, true);
    return found.size() == 1 ? found.front()->name : name;
}

const AudioDevice& choose_output_for(std::span<const AudioDevice> devices, std::string_view input) {
    const AudioDevice& usual = choose_output(devices, "");
    const Devices all = with_channels(devices, &AudioDevice::inputs);
    const Devices near = where(all, [&](const AudioDevice& one) { return one.host == usual.host; });
    if (input.empty() || !matching(near, std::string(input), false).empty()) {
        return usual;
    }
    const Devices inputs = matching(all, std::string(input), false);
    const Devices outputs =
        where(with_channels(devices, &AudioDevice::outputs), [&](const AudioDevice& one) {
            return !inputs.empty() && one.host == inputs.front()->host;
        });
    return outputs.empty() ? usual
                           : choose(outputs, "output", &AudioDevice::is_first_output, "", false);
}

} // namespace rondo
