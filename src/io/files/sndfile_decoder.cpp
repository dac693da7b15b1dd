// WAV, AIFF, Ogg Vorbis, Opus and the rarer kinds, through libsndfile.
#include "io/files/ogg_links.hpp"
#include "io/files/sound_decoder.hpp"

#include <fmt/core.h>
#include <sndfile.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <exception>
#include <functional>

namespace rondo {
namespace {

using SndfileHandle = std::unique_ptr<SNDFILE, decltype(&sf_close)>;

constexpr std::size_t batch_frames = 4096;
/// A program that writes to a pipe cannot know the length, and gives one near 2 or 4 GiB.
constexpr std::uint64_t least_made_up_size = 0x7F000000;

/// Some bytes, as a whole file for libsndfile.
struct VirtualFile {
    std::function<std::size_t(std::uint64_t offset, std::span<char> bytes)> read_at;
    sf_count_t size = 0;
    sf_count_t position = 0;
    std::exception_ptr failure{}; // cannot be thrown through libsndfile

    static VirtualFile& self(void* user) { return *static_cast<VirtualFile*>(user); }
    static sf_count_t length(void* user) { return self(user).size; }
    static sf_count_t tell(void* user) { return self(user).position; }
    static sf_count_t seek(sf_count_t offset, int whence, void* user) {
        const sf_count_t base = whence == SEEK_SET   ? 0
                                : whence == SEEK_CUR ? tell(user)
                                                     : length(user);
        return self(user).position = std::max<sf_count_t>(base + offset, 0);
    }
    static sf_count_t read(void* bytes, sf_count_t count, void* user) {
        VirtualFile& file = self(user);
        count = std::min(count, file.size - file.position);
        try {
            count = count <= 0 ? 0
                               : static_cast<sf_count_t>(file.read_at(
                                     static_cast<std::uint64_t>(file.position),
                                     {static_cast<char*>(bytes), static_cast<std::size_t>(count)}));
        } catch (...) {
            file.failure = std::current_exception();
            return 0;
        }
        file.position += count;
        return count;
    }

    SndfileHandle open(SF_INFO& info) {
        SF_VIRTUAL_IO io{length, seek, read, nullptr, tell};
        return {sf_open_virtual(&io, SFM_READ, &info, this), sf_close};
    }
};

/// 0 for an encoding in which a sample has no fixed size.
std::uint64_t frame_bytes(const SF_INFO& info) {
    constexpr std::array<std::pair<int, int>, 9> sizes{{{SF_FORMAT_PCM_S8, 1},
                                                        {SF_FORMAT_PCM_U8, 1},
                                                        {SF_FORMAT_ULAW, 1},
                                                        {SF_FORMAT_ALAW, 1},
                                                        {SF_FORMAT_PCM_16, 2},
                                                        {SF_FORMAT_PCM_24, 3},
                                                        {SF_FORMAT_PCM_32, 4},
                                                        {SF_FORMAT_FLOAT, 4},
                                                        {SF_FORMAT_DOUBLE, 8}}};
    const auto* found =
        std::ranges::find(sizes, info.format & SF_FORMAT_SUBMASK, &std::pair<int, int>::first);
    return found == sizes.end() ? 0 : static_cast<std::uint64_t>(found->second * info.channels);
}

bool starts_chunk_or_tag(std::string_view bytes) {
    bytes.remove_prefix(bytes.starts_with('\0') ? 1 : 0); // a chunk has an even length
    return bytes.starts_with("ID3") || bytes.starts_with("TAG") ||
           std::ranges::all_of(bytes.substr(0, 4), [](unsigned char letter) {
               return std::isalnum(letter) != 0 || letter == ' ' || letter == '_';
           });
}

class SndfileDecoder final : public SoundDecoder {
public:
    explicit SndfileDecoder(SoundInput& input) : SoundDecoder(input) {}

    /// False if libsndfile does not know the kind.
    bool start() {
        head_ = input().peek(opus_mapping_byte + 1);
        open({});
        if (!sound_ && sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT && !input().is_stream()) {
            format_ = {}; // some kinds have no header, and are known by their name's ending
            sound_.reset(sf_open(input().name().c_str(), SFM_READ, &format_));
            if (!sound_) {
                return false;
            }
        }
        if (!sound_) {
            input().refuse(fmt::format("its header is damaged, cut off, or of a kind that is not "
                                       "read. libsndfile says: {}",
                                       sf_strerror(nullptr)));
        }
        const auto frames = static_cast<std::uint64_t>(format_.frames);
        const bool has_length =
            frames < least_made_up_size / std::max<std::uint64_t>(frame_bytes(format_), 1);
        describe({format_.samplerate, static_cast<std::size_t>(format_.channels),
                  has_length || (!input().is_stream() && !is_ogg()) ? frames : 0,
                  front_channels()});
        is_cut_off_ = states_too_much_data();
        if (head_.starts_with("RIFF") && frame_bytes(format_) > 0) {
            doubt_wav_length(frames * frame_bytes(format_));
        }
        return true;
    }

private:
    static constexpr std::size_t opus_mapping_byte = 46;

    [[nodiscard]] bool is_ogg() const { return head_.starts_with("OggS"); }

    /// From where the input is, to the end of the file or of its Ogg stream.
    void open(const SF_INFO& format) {
        sound_.reset();
        format_ = format;
        const File& file = input().file();
        if (input().is_stream()) {
            sound_.reset(sf_open_fd(file.descriptor(), SFM_READ, &format_, SF_FALSE));
            return;
        }
        const std::uint64_t first = input().offset();
        link_ = is_ogg() ? scan_ogg_link(file, first) : OggLink{file.size(), {}, true};
        part_ = {[&file, first](std::uint64_t offset, std::span<char> bytes) {
                     return file.read_at(first + offset, bytes).size();
                 },
                 static_cast<sf_count_t>(link_.end - first)};
        sound_ = part_.open(format_);
    }

    [[nodiscard]] std::array<std::size_t, 2> front_channels() const {
        const auto count = static_cast<std::size_t>(format_.channels);
        if (is_ogg()) { // Vorbis's order, which Opus calls mapping 1, has the centre between them
            const bool is_ordered =
                (format_.format & SF_FORMAT_SUBMASK) != SF_FORMAT_OPUS || head_.ends_with('\1');
            return {0, is_ordered && (count == 3 || (count >= 5 && count <= 8)) ? 2U : 1U};
        }
        std::vector<int> map(count);
        sf_command(sound_.get(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
                   static_cast<int>(count * sizeof(int)));
        const auto place = [&](int name, int other_name) {
            return static_cast<std::size_t>(
                std::ranges::find_if(map, [&](int at) { return at == name || at == other_name; }) -
                map.begin());
        };
        const std::array named{place(SF_CHANNEL_MAP_LEFT, SF_CHANNEL_MAP_FRONT_LEFT),
                               place(SF_CHANNEL_MAP_RIGHT, SF_CHANNEL_MAP_FRONT_RIGHT)};
        return std::ranges::max(named) < count ? named : Info().front;
    }

    /// libsndfile tells only here of the damage that it reads round.
    [[nodiscard]] std::string log() const {
        std::string text(1 << 14, '\0');
        text.resize(static_cast<std::size_t>(sf_command(sound_.get(), SFC_GET_LOG_INFO, text.data(),
                                                        static_cast<int>(text.size()))));
        return text;
    }

    /// From a line such as "data : 352800 (should be 264589)".
    [[nodiscard]] bool states_too_much_data() const {
        constexpr std::string_view correction = " (should be ";
        const std::string text = log();
        return std::ranges::any_of(
            std::array{"\ndata : ", " SSND : ", "Data Size   : ", "\nriff : "},
            [&](std::string_view label) {
                const std::size_t line = text.find(label);
                if (line == std::string::npos || input().is_stream()) {
                    return false;
                }
                char* rest = nullptr;
                const std::uint64_t stated = std::strtoull(&text[line + label.size()], &rest, 10);
                return std::string_view(rest).starts_with(correction) &&
                       stated < least_made_up_size &&
                       stated > std::strtoull(rest + correction.size(), nullptr, 10) + 1;
            });
    }

    /// A recorder that was killed, or that wrote to a pipe, leaves more samples than it counts.
    void doubt_wav_length(std::uint64_t stated) {
        constexpr std::uint64_t margin = 1 << 16;
        const bool is_made_up =
            stated >= least_made_up_size && (stated + margin) % (1U << 31U) < 2 * margin;
        if (!input().is_stream()) {
            const std::uint64_t first_sample =
                input().offset() + static_cast<std::uint64_t>(part_.position);
            const std::uint64_t end = first_sample + stated;
            input().seek(end);
            const bool goes_on = !starts_chunk_or_tag(input().peek(5));
            input().seek(first_sample);
            if (!goes_on) {
                return;
            }
            if (stated > 0 && !is_made_up && link_.end > end + batch_frames) {
                uncounted_ = fmt::format("the header ends the sound here, at byte {}, and the {} "
                                         "bytes after it are left out",
                                         end, link_.end - end);
            }
        } else if (stated == 0 && starts_chunk_or_tag(input().peek(5))) {
            return;
        }
        if (stated == 0 && !input().is_stream()) {
            warn("the header gives no length; the sound is read to the end of the file", false);
        }
        if (stated == 0 || is_made_up) {
            const int samples = format_.format & SF_FORMAT_SUBMASK;
            open({0, format_.samplerate, format_.channels,
                  SF_FORMAT_RAW | SF_ENDIAN_LITTLE | samples, 0, 0});
        }
    }

    void decode_next(std::vector<double>& samples) override {
        while (sound_ && samples.empty()) {
            samples.resize(batch_frames * info().channels);
            const sf_count_t frames = sf_readf_double(sound_.get(), samples.data(), batch_frames);
            samples.resize(static_cast<std::size_t>(frames) * info().channels);
            if (part_.failure) {
                std::rethrow_exception(part_.failure);
            }
            if (sf_error(sound_.get()) == SF_ERR_SYSTEM) {
                input().refuse(
                    fmt::format("at {:.3f} s: {}", seconds(), sf_strerror(sound_.get())));
            }
            if (sf_error(sound_.get()) != SF_ERR_NO_ERROR) {
                warn(fmt::format("the file is damaged. libsndfile says: {}",
                                 sf_strerror(sound_.get())));
            }
            if (samples.empty() && input().is_stream()) {
                end_stream();
            } else if (samples.empty()) {
                end_link();
            }
        }
    }

    void end_stream() {
        const std::string text = log();
        if (text.find("hole") != std::string::npos || text.find("Skipped") != std::string::npos) {
            warn("damaged parts before this were left out");
        }
        if (decoded_frames() < info().frames || text.find("unexpectedly") != std::string::npos) {
            warn_of_cut_off();
        } else if (is_ogg() && input().look_ahead(batch_frames).size() > tag_bytes) {
            warn("of a chain of Ogg streams, only the first is read from a pipe; name its file");
        }
        sound_.reset();
    }

    void end_link() {
        if (link_.damage) {
            warn(fmt::format("a damaged part, at byte {}, was left out", *link_.damage));
        }
        if (is_cut_off_ || !link_.is_whole) {
            warn_of_cut_off();
        } else if (!uncounted_.empty()) {
            warn(uncounted_);
        }
        sound_.reset();
        if (link_.end < input().file().size() && is_ogg()) {
            input().seek(link_.end);
            open({});
            if (!sound_ || format_.samplerate != info().rate ||
                static_cast<std::size_t>(format_.channels) != info().channels) {
                warn(fmt::format("a stream of another rate, number of channels or kind starts at "
                                 "byte {}; the rest is left out",
                                 input().offset()));
                sound_.reset();
            }
        }
    }

    static constexpr std::size_t tag_bytes = 128; // of ID3v1

    std::string head_;
    SF_INFO format_{};
    OggLink link_; // for other kinds, the whole file
    bool is_cut_off_ = false;
    std::string uncounted_; // a warning for the end
    VirtualFile part_;
    SndfileHandle sound_{nullptr, sf_close};
};

} // namespace

std::unique_ptr<SoundDecoder> open_with_libsndfile(SoundInput& input) {
    auto decoder = std::make_unique<SndfileDecoder>(input);
    return decoder->start() ? std::move(decoder) : nullptr;
}

bool libsndfile_knows(std::string_view first_bytes) {
    if (first_bytes.starts_with('\xFF')) { // it would take text in UTF-16 for MPEG, and print so
        return false;
    }
    VirtualFile start{[&](std::uint64_t offset, std::span<char> bytes) {
                          return first_bytes.copy(bytes.data(), bytes.size(), offset);
                      },
                      std::ssize(first_bytes)};
    SF_INFO format{};
    return start.open(format) || sf_error(nullptr) != SF_ERR_UNRECOGNISED_FORMAT;
}

} // namespace rondo
