// Something that asks for sound in real time: a sound card, or a stand-in for one.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

namespace rondo {

/// One callback's sound, with 1 or 2 channels interleaved.
struct AudioBuffers {
    std::span<float> output;
    std::size_t output_channels = 2;
    std::span<const float> input{}; // as many frames as the output, or none
    std::size_t input_channels = 0;

    /// A mono input goes to both sides, and an absent one is silence.
    void read_input(std::size_t start, std::size_t frames, std::array<double*, 2> sides) const {
        for (std::size_t side = 0; side < sides.size(); ++side) {
            for (std::size_t frame = 0; frame < frames; ++frame) {
                const float sample =
                    input_channels == 0
                        ? 0
                        : input[(start + frame) * input_channels + side % input_channels];
                sides[side][frame] = std::isfinite(sample) ? sample : 0;
            }
        }
    }

    void write_output(std::size_t start, std::size_t frames,
                      std::array<const double*, 2> sides) const;
};

/// Where the callback gets its sound.
class AudioSource {
public:
    virtual ~AudioSource() = default;

    /// Fills all of the output. It runs on the audio thread, so it must not allocate, free, lock,
    /// print or touch a file.
    virtual void fill(const AudioBuffers& buffers) noexcept = 0;
};

/// Silent until it is started. Once it is destroyed, the source is never called again.
class AudioStream {
public:
    /// Throws while the device is absent.
    using Opener = std::function<std::unique_ptr<AudioStream>()>;

    AudioStream() = default;
    AudioStream(const AudioStream&) = delete;
    AudioStream& operator=(const AudioStream&) = delete;
    virtual ~AudioStream() = default;

    /// The rate that the device really runs at: tune to this one.
    [[nodiscard]] virtual int rate() const = 0;
    /// `source` must outlive the stream, or `let_go`.
    virtual void start(AudioSource& source) = 0;
    /// Returns once the source is out of use. It never waits for the device.
    virtual void let_go() = 0;

    [[nodiscard]] virtual std::uint64_t underflows() const = 0;
    /// Whether the device has gone. Ask often.
    [[nodiscard]] virtual bool is_lost() = 0;

    /// Whether the device has been seen to ask for sound steadily, which opening it does not prove.
    [[nodiscard]] virtual bool has_played() const { return true; }
    /// For a lost stream whose buffer may only have been too small; otherwise empty.
    [[nodiscard]] virtual Opener with_larger_buffer() const { return {}; }
    /// Something that the user should know, once; otherwise empty.
    virtual std::string take_warning() { return {}; }
    [[nodiscard]] virtual std::string name() const { return {}; }
};

} // namespace rondo
