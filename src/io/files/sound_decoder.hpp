// The bytes of a sound file to samples. Each kind of file goes to the library that reads it whole.
#pragma once

#include "io/files/sound_input.hpp"

#include <array>
#include <memory>
#include <vector>

namespace rondo {

class SoundDecoder {
public:
    struct Info {
        int rate = 0;
        std::size_t channels = 0;
        std::uint64_t frames = 0;               // as promised or estimated; 0 if unknown
        std::array<std::size_t, 2> front{0, 1}; // which channels are the front left and right
    };

    SoundDecoder(const SoundDecoder&) = delete;
    SoundDecoder& operator=(const SoundDecoder&) = delete;
    virtual ~SoundDecoder() = default;

    [[nodiscard]] const Info& info() const { return info_; }
    /// Replaces `samples` with the next frames, interleaved; with none at the end.
    void decode(std::vector<double>& samples);
    /// The time of the next frame.
    [[nodiscard]] double seconds() const;
    /// About the damage that has been read round so far.
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    /// The first flaw that cost some of the sound, or nothing.
    [[nodiscard]] const std::string& damage() const { return damage_; }

protected:
    explicit SoundDecoder(SoundInput& input) : input_(input) {}

    virtual void decode_next(std::vector<double>& samples) = 0;

    /// Only the first few are kept. What is done about a flaw may follow a `;`.
    void warn(std::string_view flaw, bool loses_sound = true);
    void warn_of_cut_off();
    [[nodiscard]] std::uint64_t decoded_frames() const { return decoded_frames_; }
    [[nodiscard]] SoundInput& input() const { return input_; }
    void describe(const Info& info) { info_ = info; }

private:
    SoundInput& input_;
    Info info_;
    std::uint64_t decoded_frames_ = 0;
    std::vector<std::string> warnings_;
    std::string damage_;
};

/// Chooses by the first bytes, and throws if no library can read them. `input` must outlive it.
std::unique_ptr<SoundDecoder> open_decoder(SoundInput& input);

// For `open_decoder`, each in a file of its own.
std::unique_ptr<SoundDecoder> open_flac(SoundInput& input, bool is_in_ogg);
/// Null if there is no MPEG sound in it.
std::unique_ptr<SoundDecoder> open_mpeg(SoundInput& input);
/// Whether a row of MPEG frames is somewhere in `bytes`.
bool holds_mpeg(std::string_view bytes);
/// Null if libsndfile does not know the kind.
std::unique_ptr<SoundDecoder> open_with_libsndfile(SoundInput& input);
bool libsndfile_knows(std::string_view first_bytes);

} // namespace rondo
