#include "io/devices/midi_ports.hpp"

#include "io/devices/audio_system.hpp"
#include "io/devices/midi_system.hpp"

#include <algorithm>
#include <cctype>
#include <cstring>
#include <regex>

namespace rondo {
namespace {

/// ALSA ends a name with `20:0`, of which the 20 changes. a2jmidid writes it as `[20]`, and
/// PipeWire puts the card's number before `:(capture_0)`.
std::string without_numbers(const std::string& name) {
    static const std::regex numbers(R"( \d{1,3}(?=:\d{1,3}$|:\(capture)| \[\d{1,3}\])");
    return std::regex_replace(name, numbers, "");
}

/// Bridges spell the spaces and signs of a name in their own ways.
std::string letters_and_digits(std::string text) {
    std::erase_if(text, [](unsigned char sign) { return std::isalnum(sign) == 0; });
    return text;
}

} // namespace

std::vector<MidiSystem::Opener> midi_systems() {
    return {open_alsa_midi, open_jack_midi};
}

std::vector<MidiPort> midi_input_ports() {
    std::vector<MidiPort> ports;
    for (const MidiSystem::Opener& open : midi_systems()) {
        if (const std::unique_ptr<MidiSystem> system = open()) {
            std::ranges::move(system->ports(), std::back_inserter(ports));
        }
    }
    return ports;
}

std::vector<MidiPort> choose_midi_ports(std::span<const MidiPort> ports,
                                        const std::string& wanted) {
    std::vector<MidiPort> chosen;
    const auto take_if_none = [&](const auto& fits) {
        if (chosen.empty()) {
            std::ranges::copy_if(ports, std::back_inserter(chosen), fits, &MidiPort::name);
        }
    };
    take_if_none(
        [&](const std::string& name) { return ::strcasecmp(name.c_str(), wanted.c_str()) == 0; });
    take_if_none([&](const std::string& name) {
        return !wanted.empty() &&
               ::strcasecmp(without_numbers(name).c_str(), without_numbers(wanted).c_str()) == 0;
    });
    take_if_none([&](const std::string& name) {
        return ::strcasestr(name.c_str(), wanted.c_str()) != nullptr;
    });
    return chosen;
}

std::string current_name(std::span<const MidiPort> ports, const std::string& name) {
    const std::vector<MidiPort> chosen = choose_midi_ports(ports, name);
    return chosen.size() == 1 && without_numbers(chosen[0].name) == without_numbers(name)
               ? chosen[0].name
               : name;
}

bool is_bridge_to(const MidiPort& port, const MidiPort& original) {
    const std::string client = letters_and_digits(original.name.substr(0, original.name.find(':')));
    return original.host == alsa_host && !client.empty() &&
           ::strcasestr(letters_and_digits(port.bridge_names).c_str(), client.c_str()) != nullptr;
}

} // namespace rondo
