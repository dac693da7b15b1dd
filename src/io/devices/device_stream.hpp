// What the streams of ALSA, JACK and PipeWire have in common. Each runs from the moment that it is
// opened, in silence until it is started.
#pragma once

#include "io/devices/real_time.hpp"
#include "io/devices/source_gate.hpp"

#include <chrono>
#include <optional>

namespace rondo {

/// What to open, on a host that is already chosen.
struct StreamRequest {
    std::string output{}; // whole names, as the host lists them
    std::optional<std::string> input{};
    int rate = 48000;
    std::size_t block_frames = 0; // 0 leaves it to the device
    bool needs_low_latency = false;
    std::size_t least_buffer_frames = 0;
};

class DeviceStream : public AudioStream {
public:
    using Seconds = std::chrono::duration<double>;

    void start(AudioSource& source) override;
    void let_go() override { gate_.close(); }
    [[nodiscard]] std::uint64_t underflows() const override { return gate_.underflows(); }
    [[nodiscard]] bool is_lost() override;
    [[nodiscard]] bool has_played() const override { return has_played_; }

    /// How long a sample takes to be heard.
    [[nodiscard]] virtual Seconds latency() const = 0;
    /// Once it is lost: the size of buffer to try next, if the size may have been the cause.
    [[nodiscard]] virtual std::optional<std::size_t> larger_buffer() const { return std::nullopt; }

protected:
    /// Whether the host has said that the device is gone.
    [[nodiscard]] virtual bool has_failed() = 0;
    /// How long it may ask for no sound. A device may die with no word, and only that shows it.
    [[nodiscard]] virtual Seconds patience() const;
    [[nodiscard]] bool has_stalled() const { return has_stalled_; }

    /// These two are for the audio thread.
    void fill(const AudioBuffers& buffers) noexcept {
        real_time_.claim();
        gate_.fill(buffers);
    }
    void count_underflow() noexcept { gate_.count_underflow(); }

private:
    using Clock = std::chrono::steady_clock;

    SourceGate gate_;
    RealTime real_time_;
    std::uint64_t callbacks_seen_ = 0;
    Clock::time_point started_ = Clock::now();
    Clock::time_point last_asked_ = started_;
    Clock::duration silent_for_{};
    bool has_played_ = false;
    bool has_stalled_ = false;
    bool is_lost_ = false;
};

} // namespace rondo
