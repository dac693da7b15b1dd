// The machine's sound cards and servers, and the choice of one by name.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace rondo {

constexpr const char* alsa_host = "ALSA";
constexpr const char* jack_host = "JACK Audio Connection Kit";
constexpr const char* pipewire_host = "PipeWire";

struct AudioDevice {
    int number = 0;
    std::string name;
    std::string host;
    int inputs = 0;
    int outputs = 0;
    double usual_rate = 0;
    bool is_default_output = false;
    bool is_default_input = false; // of its host
    bool is_first_output = false;  // the default of its host

    [[nodiscard]] std::string full_name() const { return name + " (" + host + ')'; }
};

class NoSoundCard : public std::runtime_error {
public:
    NoSoundCard() : std::runtime_error("no sound card found") {}
};

/// The devices that are there when it is made, on any thread. The default is a running server's.
class AudioSystem {
public:
    enum class Search : std::uint8_t { everywhere, servers };

    explicit AudioSystem(Search search = Search::everywhere);

    [[nodiscard]] const std::vector<AudioDevice>& devices() const { return devices_; }

private:
    std::vector<AudioDevice> devices_;
};

/// The output with this number, this name, or this part of a name, in any case; the default one if
/// `wanted` is empty. Throws NoSoundCard if there is no output at all.
const AudioDevice& choose_output(std::span<const AudioDevice> devices, std::string_view wanted,
                                 bool name_is_whole = false);

/// Likewise, among the inputs that can share a stream with `output`.
const AudioDevice& choose_input(std::span<const AudioDevice> devices, const AudioDevice& output,
                                std::string_view wanted, bool name_is_whole = false);

/// The name that a device has now, if only its card's number has changed; otherwise `name`.
std::string current_name(std::span<const AudioDevice> devices, const std::string& name);

/// The default output, or, if the input named `input` is only on another host, the default of that.
const AudioDevice& choose_output_for(std::span<const AudioDevice> devices, std::string_view input);

/// ALSA and JACK would print a hundred lines about devices that they looked for and did not find.
void silence_audio_libraries();

} // namespace rondo
