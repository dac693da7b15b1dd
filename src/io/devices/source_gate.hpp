// Lends a source to a device's thread, and takes it back with no help from the device.
#pragma once

#include "io/devices/audio_stream.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

namespace rondo {

class SourceGate {
public:
    void open(AudioSource& source) { source_ = &source; }

    void close() {
        source_ = nullptr;
        while (is_filling_) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }

    /// For the audio thread. A closed gate gives silence.
    void fill(const AudioBuffers& buffers) noexcept {
        is_filling_ = true;
        if (AudioSource* const source = source_) {
            source->fill(buffers);
        } else {
            std::ranges::fill(buffers.output, 0.0F);
        }
        is_filling_ = false;
        ++callbacks_;
    }

    void count_underflow() noexcept { underflows_ += source_ != nullptr ? 1 : 0; }

    [[nodiscard]] bool is_filling() const { return is_filling_; }
    [[nodiscard]] std::uint64_t callbacks() const { return callbacks_; }
    [[nodiscard]] std::uint64_t underflows() const { return underflows_; }

private:
    std::atomic<AudioSource*> source_ = nullptr;
    std::atomic<bool> is_filling_ = false;
    std::atomic<std::uint64_t> callbacks_ = 0;
    std::atomic<std::uint64_t> underflows_ = 0;
};

} // namespace rondo
