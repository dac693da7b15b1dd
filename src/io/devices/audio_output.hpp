// The stream of whichever device a request names, with an input if one is asked for. It survives
// the death of that device.
#pragma once

#include "io/devices/device_stream.hpp"

namespace rondo {

struct OutputRequest {
    std::string device{};               // as for `choose_output`
    int rate = 48000;                   // a device that refuses it runs at its usual rate
    std::size_t block_frames = 0;       // 0 leaves it to the device
    std::optional<std::string> input{}; // as for `choose_input`
    bool needs_low_latency = false;     // someone is playing; otherwise there is latency to spare
};

class AudioOutput : public AudioStream {
public:
    /// The devices that a request came to, and the way to open them.
    struct Choice {
        std::unique_ptr<DeviceStream> (*open)(const StreamRequest&) = nullptr;
        StreamRequest request;
        std::string device_name;
        std::string input_name;
    };

    explicit AudioOutput(const OutputRequest& request);
    explicit AudioOutput(Choice choice);
    /// Lets the device play out what it holds. Never hangs.
    ~AudioOutput() override;

    [[nodiscard]] const std::string& device_name() const { return choice_.device_name; }
    /// Empty if there is no input.
    [[nodiscard]] const std::string& input_name() const { return choice_.input_name; }
    /// Opens the same devices again, after they have been lost and this stream is destroyed. No
    /// other device stands in for one that is absent.
    [[nodiscard]] Opener reopener() const;

    [[nodiscard]] int rate() const override { return stream_->rate(); }
    void start(AudioSource& source) override;
    void let_go() override { stream_->let_go(); }
    [[nodiscard]] std::uint64_t underflows() const override { return stream_->underflows(); }
    [[nodiscard]] bool is_lost() override { return stream_->is_lost(); }
    [[nodiscard]] bool has_played() const override { return stream_->has_played(); }
    [[nodiscard]] Opener with_larger_buffer() const override;
    std::string take_warning() override { return stream_->take_warning(); }
    [[nodiscard]] std::string name() const override { return device_name(); }

private:
    Choice choice_;
    std::unique_ptr<DeviceStream> stream_;
    bool has_started_ = false;
};

} // namespace rondo
