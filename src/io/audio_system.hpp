// The machine's sound cards, through PortAudio.
#pragma once

#include "io/jack_client.hpp"

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace rondo {

struct AudioDevice {
    int number = 0;
    std::string name;
    std::string host; // ALSA, JACK, ...
    int inputs = 0;
    int outputs = 0;
    double usual_rate = 0;
    bool is_default_output = false;
    bool is_default_input = false; // of its host
};

class NoSoundCard : public std::runtime_error {
public:
    NoSoundCard() : std::runtime_error("no sound card found") {}
};

/// Keeps PortAudio running for as long as it lives.
class AudioSystem {
public:
    AudioSystem();
    AudioSystem(const AudioSystem&) = delete;
    AudioSystem& operator=(const AudioSystem&) = delete;
    ~AudioSystem();

    [[nodiscard]] const std::vector<AudioDevice>& devices() const { return devices_; }
    [[nodiscard]] bool has_lost_jack() const { return jack_ && jack_->has_lost_server(); }

private:
    std::vector<AudioDevice> devices_;
    std::unique_ptr<JackClient> jack_; // null unless PortAudio has found a server
};

/// The output with this number, this name, or this part of a name, in any case; the default one if
/// `wanted` is empty. Throws NoSoundCard if there is no output at all.
const AudioDevice& choose_output(std::span<const AudioDevice> devices, std::string_view wanted,
                                 bool name_is_whole = false);

/// Likewise, among the inputs that can share a stream with `output`.
const AudioDevice& choose_input(std::span<const AudioDevice> devices, const AudioDevice& output,
                                std::string_view wanted, bool name_is_whole = false);

/// ALSA and JACK would print a hundred lines about devices that they looked for and did not find.
void silence_audio_libraries();

} // namespace rondo
