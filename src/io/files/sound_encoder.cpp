#include "io/files/sound_encoder.hpp"

#include "io/files/ogg_serial.hpp"
#include "io/files/wav_header.hpp"

#include <fmt/core.h>
#include <sndfile.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace rondo {
namespace {

int sndfile_format(const SoundFormat& format) {
    constexpr std::array encodings{SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_FLOAT,
                                   SF_FORMAT_DOUBLE};
    const int encoding = encodings.at(static_cast<std::size_t>(format.samples));
    switch (format.container) {
    case Container::flac:
        return SF_FORMAT_FLAC | encoding;
    case Container::aiff:
        return SF_FORMAT_AIFF | encoding;
    case Container::ogg:
        return SF_FORMAT_OGG | SF_FORMAT_VORBIS;
    case Container::wav:
        break;
    }
    return SF_FORMAT_RAW | SF_ENDIAN_LITTLE | encoding;
}

double float_ceiling(const SoundFormat& format) {
    if (format.container == Container::ogg) {
        return 1; // players clip there, and the encoder is not made for more
    }
    return format.samples == SampleFormat::float32 ? std::numeric_limits<float>::max()
                                                   : std::numeric_limits<double>::max();
}

} // namespace

/// libsndfile's view of the file.
struct SoundEncoder::Callbacks {
    static SoundEncoder& self(void* user) { return *static_cast<SoundEncoder*>(user); }
    static sf_count_t length(void* user) { return self(user).length_; }
    static sf_count_t tell(void* user) { return self(user).position_; }
    static sf_count_t seek(sf_count_t offset, int whence, void* user) {
        const sf_count_t from_end = whence == SEEK_END ? length(user) : 0;
        return self(user).position_ = offset + (whence == SEEK_CUR ? tell(user) : from_end);
    }
    static sf_count_t write(const void* bytes, sf_count_t count, void* user) {
        try {
            self(user).put({static_cast<const char*>(bytes), static_cast<std::size_t>(count)});
            return count;
        } catch (...) {
            self(user).failure_ = std::current_exception();
            return 0;
        }
    }
};

void SoundEncoder::Close::operator()(SNDFILE* sound) const {
    sf_close(sound);
}

void check_length(const SoundFormat& format, std::uint64_t frames, std::string_view name) {
    constexpr std::uint64_t most_aiff_bytes = (1ULL << 31U) - 1024; // its sizes are signed
    if (format.container == Container::aiff && frames * format.frame_bytes() > most_aiff_bytes) {
        throw std::runtime_error(
            fmt::format("cannot write {}: AIFF holds at most 2 GiB; use WAV or FLAC", name));
    }
}

SoundEncoder::SoundEncoder(const File& file, const SoundFormat& format,
                           std::optional<std::uint64_t> streamed_frames)
    : file_(file), format_(format), is_streamed_(streamed_frames.has_value()) {
    if (format.container == Container::wav) {
        const std::string header = wav_header(format, streamed_frames.value_or(0));
        file.append(header);
        header_bytes_ = header.size();
    }
    SF_VIRTUAL_IO io{Callbacks::length, Callbacks::seek, nullptr, Callbacks::write,
                     Callbacks::tell};
    SF_INFO info{0, format.rate, format.channels, sndfile_format(format), 0, 0};
    sound_.reset(sf_open_virtual(&io, SFM_WRITE, &info, this));
    check(sound_ != nullptr);
    if (format.container == Container::aiff) {
        sf_command(sound_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE); // it holds the time
    } else if (format.container == Container::flac) {
        sf_command(sound_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0); // or no frames leave no header
    }
}

SoundEncoder::~SoundEncoder() = default;

void SoundEncoder::write(std::span<const double> samples) {
    frames_ += samples.size() / static_cast<std::size_t>(format_.channels);
    check_length(format_, frames_, file_.name());
    check(format_.holds_integers() ? write_integers(samples) : write_floats(samples));
}

/// Triangular, up to one step each way: then neither the mean nor the power of the rounding's error
/// depends on the sound.
double SoundEncoder::dither() {
    const std::uint64_t bits = dither_source_();
    return (static_cast<double>(bits >> 32U) - static_cast<double>(bits & 0xFFFFFFFFU)) * 0x1p-32;
}

/// libsndfile would wrap, or with clipping on would round down, so it gets finished integers.
bool SoundEncoder::write_integers(std::span<const double> samples) {
    const unsigned bits = 8 * format_.sample_bytes();
    const double full_scale = 1U << (bits - 1);
    const int to_top_bits = 1 << (32 - bits);
    integers_.resize(samples.size());
    std::ranges::transform(samples, integers_.begin(), [&](double sample) {
        const double level = std::rint(sample * full_scale);
        clipped_samples_ += std::abs(level) > full_scale ? 1U : 0U;
        const double stored =
            format_.is_dithered ? std::rint(sample * full_scale + dither()) : level;
        return static_cast<int>(std::clamp(stored, -full_scale, full_scale - 1)) * to_top_bits;
    });
    return sf_write_int(sound_.get(), integers_.data(), std::ssize(samples)) == std::ssize(samples);
}

bool SoundEncoder::write_floats(std::span<const double> samples) {
    const double ceiling = float_ceiling(format_);
    floats_.resize(samples.size());
    std::ranges::transform(samples, floats_.begin(), [&](double sample) {
        clipped_samples_ += std::abs(static_cast<float>(sample / ceiling)) > 1 ? 1U : 0U;
        return std::clamp(sample, -ceiling, ceiling);
    });
    return sf_write_double(sound_.get(), floats_.data(), std::ssize(samples)) ==
           std::ssize(samples);
}

void SoundEncoder::put(std::string_view bytes) {
    if (is_streamed_) {
        file_.append(bytes);
    } else {
        file_.write_at(header_bytes_ + static_cast<std::uint64_t>(position_), bytes);
    }
    position_ += std::ssize(bytes);
    length_ = std::max(length_, position_);
}

void SoundEncoder::finish() {
    check(sf_close(sound_.release()) == 0);
    if (format_.container == Container::wav) {
        finish_wav();
    } else if (format_.container == Container::ogg) {
        make_ogg_serial_repeatable(file_);
    }
}

void SoundEncoder::finish_wav() {
    put(wav_padding(format_, frames_));
    if (is_streamed_) {
        return;
    }
    const std::string header = wav_header(format_, frames_);
    if (header.size() > header_bytes_) { // it has grown into RF64
        file_.shift(header.size() - header_bytes_);
    }
    file_.write_at(0, header);
}

void SoundEncoder::check(bool succeeded) const {
    if (failure_) {
        std::rethrow_exception(failure_);
    }
    if (!succeeded) {
        throw std::runtime_error(
            fmt::format("cannot write {}: {}", file_.name(), sf_strerror(sound_.get())));
    }
}

} // namespace rondo
