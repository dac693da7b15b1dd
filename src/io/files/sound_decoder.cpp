#include "io/files/sound_decoder.hpp"

#include "reading/file_kind.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t telling_bytes = 36;
constexpr std::size_t searched_bytes = 1 << 16;
constexpr std::size_t most_warnings = 3;

bool has_at(std::string_view bytes, std::size_t offset, std::string_view sign) {
    return bytes.size() >= offset && bytes.substr(offset).starts_with(sign);
}

/// Taggers put these before any kind of sound.
bool skip_id3_tags(SoundInput& input) {
    constexpr std::size_t head_bytes = 10;
    bool has_tag = false;
    for (std::string head;
         (head = input.peek(head_bytes)).size() == head_bytes && head.starts_with("ID3");
         has_tag = true) {
        std::uint64_t size = 0;
        for (const char part : head.substr(6)) {
            size = size << 7U | (static_cast<std::uint8_t>(part) & 0x7FU);
        }
        const bool has_footer = (static_cast<std::uint8_t>(head[5]) & 0x10U) != 0;
        input.skip(size + (has_footer ? 2 : 1) * head_bytes);
    }
    return has_tag;
}

bool is_wav_of(std::string_view head, std::string_view encoding) {
    return head.starts_with("RIFF") && has_at(head, 8, "WAVEfmt ") && has_at(head, 20, encoding);
}

/// A frame of layer 2 or 3, or a WAV file that wraps them. Layer 1 could be text in UTF-16.
bool starts_mpeg(std::string_view head) {
    const unsigned second = head.size() > 1 ? static_cast<std::uint8_t>(head[1]) & 0xE6U : 0;
    return (head.starts_with('\xFF') && (second == 0xE2 || second == 0xE4)) ||
           is_wav_of(head, "\x55\0"sv);
}

/// Of the other kinds, libsndfile refuses some on a pipe, and reads some wrongly.
bool libsndfile_can_stream(std::string_view head) {
    const bool is_gsm = is_wav_of(head, "\x31\0"sv);
    return !is_gsm &&
           (has_at(head, 8, "WAVE") ? !head.starts_with("RF64")
                                    : has_at(head, 8, "AIF") || head.starts_with("riff") ||
                                          head.starts_with(".snd") || head.starts_with("OggS"));
}

std::unique_ptr<SoundDecoder> open_other(SoundInput& input, bool is_tagged) {
    const std::string start = input.look_ahead(searched_bytes);
    if (start.empty()) {
        input.refuse(is_tagged ? "it ends before its sound starts" : "it is empty");
    }
    if (libsndfile_knows(start)) {
        if (input.is_stream()) {
            input.save();
        }
        return open_with_libsndfile(input);
    }
    if (const auto cause = wrong_kind(input.name(), start, FileKind::sound)) {
        input.refuse(*cause);
    }
    if (is_tagged || holds_mpeg(start)) {
        return open_mpeg(input);
    }
    return input.is_stream() ? nullptr : open_with_libsndfile(input); // which may go by the name
}

} // namespace

void SoundDecoder::decode(std::vector<double>& samples) {
    samples.clear();
    decode_next(samples);
    decoded_frames_ += samples.size() / info_.channels;
}

double SoundDecoder::seconds() const {
    return info_.rate > 0 ? static_cast<double>(decoded_frames_) / info_.rate : 0;
}

void SoundDecoder::warn(std::string_view flaw, bool loses_sound) {
    if (loses_sound && damage_.empty()) {
        damage_ = fmt::format("{}: it is damaged at {:.3f} s: {}", input_.name(), seconds(),
                              flaw.substr(0, flaw.find(';')));
    }
    std::string line = fmt::format("{}: at {:.3f} s: {}", input_.name(), seconds(), flaw);
    if (warnings_.size() < most_warnings && (warnings_.empty() || warnings_.back() != line)) {
        warnings_.push_back(std::move(line));
    } else if (warnings_.size() == most_warnings && warnings_.back() != line) {
        warnings_.push_back(input_.name() + " has more flaws after these");
    }
}

void SoundDecoder::warn_of_cut_off() {
    warn("the file is cut off; what is there is played");
}

std::unique_ptr<SoundDecoder> open_decoder(SoundInput& input) {
    const bool is_tagged = skip_id3_tags(input);
    const std::string head = input.peek(telling_bytes);
    const bool is_ogg_flac = head.starts_with("OggS") && has_at(head, 29, "FLAC");
    std::unique_ptr<SoundDecoder> decoder;
    if (head.starts_with("fLaC") || is_ogg_flac) {
        decoder = open_flac(input, is_ogg_flac);
    } else if (starts_mpeg(head)) {
        decoder = open_mpeg(input);
    } else if (libsndfile_can_stream(head)) {
        decoder = open_with_libsndfile(input);
    } else {
        decoder = open_other(input, is_tagged);
    }
    if (!decoder) {
        input.refuse("it is not a sound file of a known kind (WAV, FLAC, AIFF, Ogg, MP3, ...)");
    }
    return decoder;
}

} // namespace rondo
