// The machine's sound cards, through PortAudio.
#pragma once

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

private:
    std::vector<AudioDevice> devices_;
};

/// The output with this number, this name, or this part of a name, in any case; the default one if
/// `wanted` is empty. Throws NoSoundCard if there is no output at all.
const AudioDevice& choose_output(std::span<const AudioDevice> devices, std::string_view wanted);

/// ALSA and JACK would print a hundred lines about devices that they looked for and did not find.
void silence_audio_libraries();

} // namespace rondo
