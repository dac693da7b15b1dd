#include "io/files/wav_header.hpp"

namespace rondo {
namespace {

constexpr std::uint64_t largest_size = 0xFFFFFFFF; // in RF64, "see the ds64 chunk"
constexpr std::uint64_t integer_tag = 1;
constexpr std::uint64_t float_tag = 3;

std::string little_endian(std::uint64_t value, int bytes) {
    std::string text;
    for (int byte = 0; byte < bytes; ++byte) {
        text += static_cast<char>(value >> (8 * byte));
    }
    return text;
}

std::string chunk(const std::string& name, const std::string& body) {
    return name + little_endian(body.size(), 4) + body;
}

std::string format_chunks(const SoundFormat& format, std::uint64_t frames) {
    const auto rate = static_cast<std::uint64_t>(format.rate);
    const std::string common =
        little_endian(format.holds_integers() ? integer_tag : float_tag, 2) +
        little_endian(static_cast<std::uint64_t>(format.channels), 2) + little_endian(rate, 4) +
        little_endian(rate * format.frame_bytes(), 4) + little_endian(format.frame_bytes(), 2) +
        little_endian(8 * format.sample_bytes(), 2);
    if (format.holds_integers()) {
        return chunk("fmt ", common);
    }
    // Every other format must give the size of its extension, and a count of frames.
    return chunk("fmt ", common + little_endian(0, 2)) +
           chunk("fact", little_endian(std::min(frames, largest_size), 4));
}

} // namespace

std::string wav_header(const SoundFormat& format, std::uint64_t frames) {
    const std::uint64_t data_size = frames * format.frame_bytes();
    const std::string chunks =
        format_chunks(format, frames) + "data"; // and the data's size, which differs below
    const std::uint64_t riff_size = 4 + chunks.size() + 4 + data_size + data_size % 2;
    if (riff_size < largest_size) {
        return "RIFF" + little_endian(riff_size, 4) + "WAVE" + chunks + little_endian(data_size, 4);
    }
    constexpr std::uint64_t ds64_chunk_size = 36;
    const std::string sizes = little_endian(riff_size + ds64_chunk_size, 8) +
                              little_endian(data_size, 8) + little_endian(frames, 8) +
                              little_endian(0, 4);
    const std::string unknown = little_endian(largest_size, 4);
    return "RF64" + unknown + "WAVE" + chunk("ds64", sizes) + chunks + unknown;
}

std::string wav_padding(const SoundFormat& format, std::uint64_t frames) {
    return std::string(frames * format.frame_bytes() % 2, '\0');
}

} // namespace rondo
