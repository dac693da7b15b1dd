// Samples to the bytes of a sound file, through libsndfile.
#pragma once

#include "io/files/file.hpp"
#include "io/files/sound_format.hpp"

#include <exception>
#include <memory>
#include <random>
#include <vector>

struct sf_private_tag; // SNDFILE

namespace rondo {

class SoundEncoder {
public:
    /// With `streamed_frames`, writes a WAV of that length strictly in order, as a pipe needs.
    /// Without, `file` must be an empty regular file. It must outlive the encoder.
    SoundEncoder(const File& file, const SoundFormat& format,
                 std::optional<std::uint64_t> streamed_frames);
    SoundEncoder(const SoundEncoder&) = delete;
    SoundEncoder& operator=(const SoundEncoder&) = delete;
    ~SoundEncoder();

    /// Takes finite, interleaved samples. Those beyond what the format holds are saturated.
    void write(std::span<const double> samples);
    void finish();

    [[nodiscard]] std::uint64_t clipped_samples() const { return clipped_samples_; }

private:
    struct Callbacks;
    struct Close {
        void operator()(sf_private_tag* sound) const;
    };

    double dither();
    bool write_integers(std::span<const double> samples);
    bool write_floats(std::span<const double> samples);
    void put(std::string_view bytes);
    void finish_wav();
    void check(bool succeeded) const;

    const File& file_;
    SoundFormat format_;
    bool is_streamed_;
    std::uint64_t header_bytes_ = 0; // before the part that libsndfile sees
    std::int64_t position_ = 0;
    std::int64_t length_ = 0;
    std::uint64_t frames_ = 0;
    std::uint64_t clipped_samples_ = 0;
    std::mt19937_64 dither_source_; // the standard fixes its numbers, and so the bytes
    std::vector<int> integers_;
    std::vector<double> floats_;
    std::exception_ptr failure_; // cannot be thrown through libsndfile, which may also ignore it
    std::unique_ptr<sf_private_tag, Close> sound_;
};

/// Throws if the format cannot hold so many frames.
void check_length(const SoundFormat& format, std::uint64_t frames, std::string_view name);

} // namespace rondo
