// A PortAudio callback stream, with an input if one is asked for, that survives the death of its
// device.
#pragma once

#include "io/audio_stream.hpp"

#include <chrono>
#include <optional>

namespace rondo {

struct OutputRequest {
    std::string device{};               // as for `choose_output`
    int rate = 48000;                   // a device that refuses it runs at its usual rate
    std::size_t block_frames = 0;       // 0 leaves it to the device
    std::optional<std::string> input{}; // as for `choose_input`
    bool needs_low_latency = false;     // someone is playing; otherwise there is latency to spare
    bool names_are_whole = false;       // no other device may stand in for one that is absent
};

class AudioOutput : public AudioStream {
public:
    explicit AudioOutput(const OutputRequest& request);
    /// Lets the device play out what it holds. Never hangs.
    ~AudioOutput() override;

    [[nodiscard]] const std::string& device_name() const { return device_name_; }
    /// Empty if there is no input.
    [[nodiscard]] const std::string& input_name() const { return input_name_; }
    /// Opens the same devices again, after they have been lost and this stream is destroyed.
    [[nodiscard]] Opener reopener() const { return reopener_; }

    [[nodiscard]] int rate() const override { return rate_; }
    void start(AudioSource& source) override;
    void let_go() override;
    [[nodiscard]] std::uint64_t underflows() const override;
    [[nodiscard]] bool is_lost() override;

private:
    struct Stream;
    using Clock = std::chrono::steady_clock;

    std::unique_ptr<Stream> stream_;
    std::string device_name_;
    std::string input_name_;
    Opener reopener_;
    bool is_on_jack_ = false;
    bool is_lost_ = false;
    int rate_ = 0;
    std::chrono::duration<double> latency_{};
    std::uint64_t callbacks_seen_ = 0;
    Clock::time_point last_asked_;
    Clock::duration silent_for_{};
    Clock::duration patience_{};
};

} // namespace rondo
