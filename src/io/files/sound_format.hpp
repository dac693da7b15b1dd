// The kinds of sound file that Rondo writes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace rondo {

enum class Container : std::uint8_t { wav, flac, aiff, ogg };
enum class SampleFormat : std::uint8_t { pcm16, pcm24, float32, float64 };

struct SoundFormat {
    Container container = Container::wav;
    SampleFormat samples = SampleFormat::pcm24;
    int rate = 48000;
    int channels = 1;
    bool is_dithered = false; // only for integers

    [[nodiscard]] bool holds_integers() const {
        return samples == SampleFormat::pcm16 || samples == SampleFormat::pcm24;
    }
    [[nodiscard]] unsigned sample_bytes() const;
    [[nodiscard]] unsigned frame_bytes() const {
        return sample_bytes() * static_cast<unsigned>(channels);
    }
};

/// From `pcm16`, `pcm24`, `float` or `double`.
std::optional<SampleFormat> sample_format_named(std::string_view name);

/// The format that the ending of `path` asks for; WAV for a stream with none. Throws if the ending
/// is unknown, or its container cannot hold such samples or such a rate.
SoundFormat choose_format(const std::filesystem::path& path, std::optional<SampleFormat> samples,
                          int rate, int channels);

} // namespace rondo
