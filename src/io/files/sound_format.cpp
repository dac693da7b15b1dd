#include "io/files/sound_format.hpp"

#include "io/files/output_file.hpp"
#include "reading/file_kind.hpp"

#include <fmt/core.h>

#include <array>
#include <stdexcept>

namespace rondo {
namespace {

struct Ending {
    const char* text;
    Container container;
};
constexpr std::array<Ending, 6> endings{{{".wav", Container::wav},
                                         {".flac", Container::flac},
                                         {".aiff", Container::aiff},
                                         {".aif", Container::aiff},
                                         {".ogg", Container::ogg},
                                         {".oga", Container::ogg}}};

// Both in the order of SampleFormat.
constexpr std::array<std::string_view, 4> format_names{"pcm16", "pcm24", "float", "double"};
constexpr std::array<unsigned, 4> format_bytes{2, 3, 4, 8};

constexpr int highest_flac_rate = 655350;
constexpr int highest_odd_flac_rate = 65535;
constexpr int highest_vorbis_rate = 200000;

[[noreturn]] void refuse(const std::filesystem::path& path, std::string_view cause) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), cause));
}

Container container_for(const std::filesystem::path& path) {
    for (const Ending& ending : endings) {
        if (has_ending(path.native(), ending.text)) {
            return ending.container;
        }
    }
    if (!names_stream(path)) {
        refuse(path, "the name must end in .wav, .flac, .aiff or .ogg");
    }
    return Container::wav;
}

} // namespace

unsigned SoundFormat::sample_bytes() const {
    return format_bytes.at(static_cast<std::size_t>(samples));
}

std::optional<SampleFormat> sample_format_named(std::string_view name) {
    for (std::size_t index = 0; index < format_names.size(); ++index) {
        if (format_names[index] == name) {
            return static_cast<SampleFormat>(index);
        }
    }
    return std::nullopt;
}

SoundFormat choose_format(const std::filesystem::path& path, std::optional<SampleFormat> samples,
                          int rate, int channels) {
    SoundFormat format{container_for(path), samples.value_or(SampleFormat::pcm24), rate, channels};
    const std::string_view asked = format_names.at(static_cast<std::size_t>(format.samples));
    if (format.container == Container::flac) {
        if (!format.holds_integers()) {
            refuse(path, fmt::format("FLAC holds pcm16 or pcm24, not {}; WAV and AIFF do", asked));
        }
        if (rate > highest_flac_rate) {
            refuse(path, fmt::format("FLAC holds rates up to {} Hz", highest_flac_rate));
        }
        if (rate > highest_odd_flac_rate && rate % 10 != 0) {
            refuse(path,
                   fmt::format("above {} Hz, a FLAC file's rate must be a multiple of 10, not "
                               "{}; WAV and AIFF hold any rate",
                               highest_odd_flac_rate, rate));
        }
    }
    if (format.container == Container::ogg) {
        if (samples) {
            refuse(path, fmt::format("Ogg Vorbis is lossy and holds no {}; name no format", asked));
        }
        if (rate > highest_vorbis_rate) {
            refuse(path, fmt::format("Ogg Vorbis holds rates up to {} Hz", highest_vorbis_rate));
        }
        format.samples = SampleFormat::float32; // what the encoder takes
    }
    return format;
}

} // namespace rondo
