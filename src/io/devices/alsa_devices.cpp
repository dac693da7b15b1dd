#include "io/devices/alsa_devices.hpp"

#include "io/devices/pipewire_client.hpp"

#include <alsa/asoundlib.h>
#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

template <typename Thing> auto allocated(int (*allocate)(Thing**), void (*release)(Thing*)) {
    Thing* thing = nullptr;
    if (allocate(&thing) < 0) {
        throw std::bad_alloc();
    }
    return std::unique_ptr<Thing, void (*)(Thing*)>(thing, release);
}

/// As PortAudio does, this drops the card's name from the front of its device's.
std::string device_name(std::string_view card, std::string_view device) {
    const auto shared = std::ranges::mismatch(card, device).in2 - device.begin();
    device.remove_prefix(static_cast<std::size_t>(shared));
    if (device.empty()) {
        return fmt::format("{}: -", card);
    }
    device.remove_prefix(std::min(device.find_first_not_of(' '), device.size()));
    return fmt::format("{}: {}", card, device);
}

void add_devices(snd_ctl_t* control, int card, std::vector<AudioDevice>& devices) {
    const auto about_card = allocated(snd_ctl_card_info_malloc, snd_ctl_card_info_free);
    const auto about = allocated(snd_pcm_info_malloc, snd_pcm_info_free);
    snd_ctl_card_info(control, about_card.get());
    for (int number = -1; snd_ctl_pcm_next_device(control, &number) == 0 && number >= 0;) {
        const auto channels = [&](snd_pcm_stream_t direction) {
            snd_pcm_info_set_device(about.get(), static_cast<unsigned>(number));
            snd_pcm_info_set_stream(about.get(), direction);
            return snd_ctl_pcm_info(control, about.get()) < 0 ? 0 : 2;
        };
        const int inputs = channels(SND_PCM_STREAM_CAPTURE);
        const int outputs = channels(SND_PCM_STREAM_PLAYBACK);
        const std::string name = device_name(snd_ctl_card_info_get_name(about_card.get()),
                                             snd_pcm_info_get_name(about.get()));
        devices.push_back({0, fmt::format("{} (hw:{},{})", name, card, number), alsa_host, inputs,
                           outputs, 48000});
    }
}

snd_config_t* part_of(snd_config_t* whole, const char* key) {
    snd_config_t* part = nullptr;
    return snd_config_search(whole, key, &part) < 0 ? nullptr : part;
}

std::string text_of(const snd_config_t* node) {
    const char* text = nullptr;
    return node == nullptr || snd_config_get_string(node, &text) < 0 || text == nullptr ? "" : text;
}

std::optional<std::string> follow(snd_config_t* device, bool is_output, int depth);

std::optional<std::string> follow(const std::string& name, bool is_output, int depth) {
    snd_config_t* found = nullptr;
    if (snd_config_search_definition(snd_config, "pcm", name.c_str(), &found) < 0) {
        return std::nullopt;
    }
    const std::unique_ptr<snd_config_t, decltype(&snd_config_delete)> copy(found,
                                                                           snd_config_delete);
    return follow(found, is_output, depth + 1);
}

/// Goes through the plug-ins that leave the sound as it is.
std::optional<std::string> follow(snd_config_t* device, bool is_output, int depth) {
    constexpr int deepest = 16; // definitions may go round in a circle
    if (device == nullptr || depth > deepest) {
        return std::nullopt;
    }
    if (snd_config_get_type(device) == SND_CONFIG_TYPE_STRING) {
        return follow(text_of(device), is_output, depth);
    }
    const std::string type = text_of(part_of(device, "type"));
    if (type == "pipewire" && text_of(part_of(device, "server")).empty()) {
        const std::string node =
            text_of(part_of(device, is_output ? "playback_node" : "capture_node"));
        return node.empty() || node == "-1" ? pipewire_default : node;
    }
    if (type == "asym") {
        return follow(part_of(device, is_output ? "playback.pcm" : "capture.pcm"), is_output,
                      depth + 1);
    }
    if (type == "empty" || (type == "plug" && part_of(device, "ttable") == nullptr)) {
        return follow(part_of(device, "slave.pcm"), is_output, depth + 1);
    }
    return std::nullopt;
}

} // namespace

std::vector<AudioDevice> alsa_cards() {
    std::vector<AudioDevice> devices;
    for (int card = -1; snd_card_next(&card) == 0 && card >= 0;) {
        snd_ctl_t* control = nullptr;
        if (snd_ctl_open(&control, fmt::format("hw:{}", card).c_str(), 0) == 0) {
            const std::unique_ptr<snd_ctl_t, decltype(&snd_ctl_close)> open(control, snd_ctl_close);
            add_devices(control, card, devices);
        }
    }
    return devices;
}

std::optional<std::string> pipewire_device_behind(const std::string& name, bool is_output) {
    return snd_config_update() < 0 ? std::nullopt : follow(name, is_output, 0);
}

} // namespace rondo
