// A PortAudio callback stream that survives the death of its device.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace rondo {

/// Where the callback gets its sound.
class AudioSource {
public:
    virtual ~AudioSource() = default;

    /// Fills all of `samples`, 1 or 2 channels interleaved. It runs on the audio thread, so it must
    /// not allocate, free, lock, print or touch a file.
    virtual void fill(std::span<float> samples, std::size_t channels) noexcept = 0;
};

struct OutputRequest {
    std::string device{};         // as for `choose_output`
    int rate = 48000;             // a device that refuses it runs at its usual rate
    std::size_t block_frames = 0; // 0 leaves it to the device, with latency to spare
};

class AudioOutput {
public:
    /// Opens the device, silent as yet.
    explicit AudioOutput(const OutputRequest& request);
    AudioOutput(const AudioOutput&) = delete;
    AudioOutput& operator=(const AudioOutput&) = delete;
    /// Lets the device play out what it holds. Never hangs, and never calls the source afterwards.
    ~AudioOutput();

    [[nodiscard]] const std::string& device_name() const { return device_name_; }
    /// The rate that the device really runs at: tune to this one.
    [[nodiscard]] int rate() const { return rate_; }

    /// `source` must outlive this output.
    void start(AudioSource& source);

    [[nodiscard]] std::uint64_t underflows() const;
    /// Whether the callback has stopped coming, the only sure sign of a dead server. Ask often.
    [[nodiscard]] bool is_lost();

private:
    struct Stream;
    using Clock = std::chrono::steady_clock;

    std::unique_ptr<Stream> stream_;
    std::string device_name_;
    int rate_ = 0;
    std::chrono::duration<double> latency_{};
    std::uint64_t callbacks_seen_ = 0;
    Clock::time_point last_asked_;
    Clock::duration silent_for_{};
    Clock::duration patience_{};
};

} // namespace rondo
