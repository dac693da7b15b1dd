// Through mpg123, since libsndfile stops at its own estimate of a length that is not given.
#include "io/files/sound_decoder.hpp"

#include <fmt/core.h>
#include <mpg123.h>

#include <algorithm>

namespace rondo {
namespace {

using Handle = std::unique_ptr<mpg123_handle, decltype(&mpg123_delete)>;

constexpr std::size_t feed_bytes = 4096;
constexpr std::size_t longest_frame_bytes = 4096;

Handle open_handle() {
    Handle mpeg(mpg123_new(nullptr, nullptr), mpg123_delete);
    if (!mpeg) {
        throw std::bad_alloc();
    }
    mpg123_param(mpeg.get(), MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_GAPLESS | MPG123_SKIP_ID3V2,
                 0);
    mpg123_param(mpeg.get(), MPG123_RESYNC_LIMIT, -1, 0);
    mpg123_format_none(mpeg.get());
    mpg123_format2(mpeg.get(), 0, MPG123_MONO | MPG123_STEREO, MPG123_ENC_FLOAT_32);
    mpg123_open_feed(mpeg.get());
    return mpeg;
}

int feed(const Handle& mpeg, std::string_view bytes) {
    return mpg123_feed(mpeg.get(), reinterpret_cast<const unsigned char*>(bytes.data()),
                       bytes.size());
}

/// Where the latest frame lies, in the bytes that were fed.
struct Extent {
    std::int64_t start = 0;
    std::int64_t end = 0;
};

Extent latest_frame(const Handle& mpeg) {
    mpg123_frameinfo frame{};
    mpg123_info(mpeg.get(), &frame);
    const std::int64_t start = mpg123_framepos(mpeg.get());
    return {start, start + frame.framesize};
}

class MpegDecoder final : public SoundDecoder {
public:
    explicit MpegDecoder(SoundInput& input) : SoundDecoder(input), first_byte_(input.offset()) {}

    /// False if there is no frame.
    bool start() {
        long rate = 0;
        int channels = 0;
        int encoding = 0;
        int status = MPG123_NEED_MORE;
        while (status == MPG123_NEED_MORE && feed_more()) {
            status = mpg123_getformat(mpeg_.get(), &rate, &channels, &encoding);
        }
        if (status != MPG123_OK) {
            return false;
        }
        // Files that were joined may differ in these, and then mpg123 converts the later ones.
        mpg123_format_none(mpeg_.get());
        mpg123_format(mpeg_.get(), rate, channels, encoding);
        promised_frames_ = length();
        if (!input().is_stream()) {
            mpg123_set_filesize(mpeg_.get(),
                                static_cast<off_t>(input().file().size() - first_byte_));
        }
        describe({static_cast<int>(rate), static_cast<std::size_t>(channels), length()});
        return true;
    }

private:
    [[nodiscard]] std::uint64_t length() const {
        return static_cast<std::uint64_t>(std::max<off_t>(mpg123_length(mpeg_.get()), 0));
    }

    bool feed_more() {
        std::array<char, feed_bytes> batch{};
        const std::string_view bytes = input().read(batch);
        recent_.erase(0, recent_.size() - std::min(recent_.size(), 2 * longest_frame_bytes));
        recent_ += bytes;
        return !bytes.empty() && feed(mpeg_, bytes) == MPG123_OK;
    }

    /// What follows the latest frame, if it is still at hand.
    [[nodiscard]] std::string_view after_frame() const {
        const std::uint64_t behind =
            input().offset() - first_byte_ - static_cast<std::uint64_t>(frame_end_);
        return behind <= recent_.size() ? std::string_view(recent_).substr(recent_.size() - behind)
                                        : "";
    }

    void decode_next(std::vector<double>& samples) override {
        while (samples.empty()) {
            unsigned char* sound = nullptr;
            std::size_t bytes = 0;
            const int status = mpg123_decode_frame(mpeg_.get(), nullptr, &sound, &bytes);
            if (status == MPG123_OK) {
                note_frame();
                floats_.resize(bytes / sizeof(float));
                std::copy_n(sound, bytes, reinterpret_cast<unsigned char*>(floats_.data()));
                samples.assign(floats_.begin(), floats_.end());
            } else if (status == MPG123_ERR) {
                warn(fmt::format("{}; the rest is left out", mpg123_strerror(mpeg_.get())));
                return;
            } else if (status != MPG123_NEW_FORMAT && !feed_more()) {
                if (decoded_frames() < promised_frames_ || after_frame().starts_with('\xFF')) {
                    warn_of_cut_off();
                }
                return;
            }
        }
    }

    void note_frame() {
        const Extent frame = latest_frame(mpeg_);
        // mpg123 does not show the padding after a promised end, nor the tags of joined files.
        const bool is_seam = after_frame().starts_with("TAG") || after_frame().starts_with("ID3") ||
                             (promised_frames_ > 0 && decoded_frames() >= promised_frames_);
        if (frame_end_ > 0 && frame.start > frame_end_ && !is_seam) {
            warn(fmt::format("{} bytes from byte {} are not sound, and are skipped",
                             frame.start - frame_end_,
                             first_byte_ + static_cast<std::uint64_t>(frame_end_)));
        }
        frame_end_ = frame.end;
    }

    Handle mpeg_ = open_handle();
    std::uint64_t first_byte_;
    std::uint64_t promised_frames_ = 0; // by a length header
    std::int64_t frame_end_ = 0;
    std::string recent_; // the last bytes that were fed
    std::vector<float> floats_;
};

} // namespace

std::unique_ptr<SoundDecoder> open_mpeg(SoundInput& input) {
    auto decoder = std::make_unique<MpegDecoder>(input);
    return decoder->start() ? std::move(decoder) : nullptr;
}

bool holds_mpeg(std::string_view bytes) {
    constexpr int telling_frames = 6;
    const Handle mpeg = open_handle();
    feed(mpeg, bytes);
    int row = 0;
    for (std::int64_t end = -1; row < telling_frames;) {
        const int status = mpg123_framebyframe_next(mpeg.get());
        if (status != MPG123_OK && status != MPG123_NEW_FORMAT) {
            return false;
        }
        const Extent frame = latest_frame(mpeg);
        row = frame.start == end ? row + 1 : 1;
        end = frame.end;
    }
    return true;
}

} // namespace rondo
