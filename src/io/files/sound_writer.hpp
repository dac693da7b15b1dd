// Writes a sound of any length in flat memory, to a file that appears only when it is whole, or to
// a pipe. The same samples always give the same bytes.
#pragma once

#include "io/files/output_file.hpp"
#include "io/files/sound_encoder.hpp"

#include <array>
#include <functional>

namespace rondo {

struct WriteOptions {
    int rate = 48000;
    int channels = 1;                      // 1 or 2
    std::optional<SampleFormat> samples{}; // pcm24, where the container has a choice
    std::optional<std::uint64_t> frames{}; // if known, a pipe need not wait for the end
    bool normalize = false;                // scales the peak to full scale
    bool dither = false;                   // of an integer format
};

struct WriteReport {
    std::uint64_t frames = 0;
    double peak = 0; // before any scaling or clipping
    std::uint64_t clipped_samples = 0;
};

class SoundWriter {
public:
    /// The ending of `path` chooses the container; `-` is WAV on standard output.
    SoundWriter(const std::filesystem::path& path, const WriteOptions& options);

    [[nodiscard]] const SoundFormat& format() const { return format_; }

    /// Takes finite samples, left and right. Mono uses only the first.
    void write(std::array<const double*, 2> channels, std::size_t frames);

    /// Completes the file; a writer that is destroyed sooner leaves none. While normalizing,
    /// `on_progress` is given the frames done, and may throw to give up.
    WriteReport finish(const std::function<void(std::uint64_t)>& on_progress = {});

private:
    void flush();
    void encode_normalized(const std::function<void(std::uint64_t)>& on_progress);

    SoundFormat format_;
    OutputFile output_;
    std::optional<File> unscaled_; // the samples, until their peak is known
    std::optional<File> staged_;   // what a stream gets, until its header is known
    std::optional<SoundEncoder> encoder_;
    std::vector<double> pending_; // interleaved
    WriteReport report_;
};

} // namespace rondo
