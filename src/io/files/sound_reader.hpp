// Reads a sound file or pipe, in flat memory, as one or two channels at the rate asked for.
#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

struct soxr;

namespace rondo {

class SoundDecoder;
class SoundInput;

class SoundReader {
public:
    /// `-` is standard input.
    explicit SoundReader(const std::filesystem::path& path);
    SoundReader(const SoundReader&) = delete;
    SoundReader& operator=(const SoundReader&) = delete;
    ~SoundReader();

    /// Changes the rate of what is read from the file's own. Only before the first `read`.
    void resample_to(int rate);

    [[nodiscard]] int rate() const { return rate_; }
    /// 1 or 2. Of more, the front left and right keep their sides and the others go to the centre.
    [[nodiscard]] int channels() const { return file_channels_ == 1 ? 1 : 2; }
    /// As the file's header has it, or 0. The sound may end sooner or later.
    [[nodiscard]] double seconds() const { return seconds_; }

    /// Fills the channels, with zeros past the end. Returns how many frames came before the end.
    std::size_t read(std::array<double*, 2> output, std::size_t frames);

    /// About the damage that has been read round so far.
    [[nodiscard]] const std::vector<std::string>& warnings() const;
    /// The file's name and the first flaw that cost some of the sound, or nothing.
    [[nodiscard]] const std::string& damage() const;

private:
    struct Close {
        void operator()(soxr* resampler) const;
    };

    void decode();
    void mix_down();
    void resample();

    std::unique_ptr<SoundInput> input_;
    std::unique_ptr<SoundDecoder> decoder_;
    std::unique_ptr<soxr, Close> resampler_; // null at the file's own rate
    std::size_t file_channels_ = 0;
    int file_rate_ = 0;
    int rate_ = 0;
    double seconds_ = 0;
    bool has_ended_ = false;
    std::vector<double> ready_; // interleaved
    std::vector<double> spare_;
    std::size_t taken_ = 0; // samples of `ready_`
};

} // namespace rondo
