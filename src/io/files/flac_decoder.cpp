// Through libFLAC, since libsndfile reads only 8, 16 and 24 bits, from no pipe, and stops at
// damage.
#include "io/files/sound_decoder.hpp"

#include <FLAC/stream_decoder.h>
#include <fmt/core.h>

#include <cmath>
#include <exception>
#include <utility>

namespace rondo {
namespace {

class FlacDecoder final : public SoundDecoder {
public:
    FlacDecoder(SoundInput& input, bool is_in_ogg)
        : SoundDecoder(input), flac_(FLAC__stream_decoder_new(), FLAC__stream_decoder_delete) {
        if (!flac_) {
            throw std::bad_alloc();
        }
        const auto start =
            is_in_ogg ? FLAC__stream_decoder_init_ogg_stream : FLAC__stream_decoder_init_stream;
        if (start(flac_.get(), on_read, nullptr, nullptr, nullptr, nullptr, on_frame, on_header,
                  on_damage, this) == FLAC__STREAM_DECODER_INIT_STATUS_OK) {
            FLAC__stream_decoder_process_until_end_of_metadata(flac_.get());
        }
        rethrow();
        if (info().rate == 0) {
            input.refuse("its FLAC header is damaged or cut off");
        }
    }

private:
    using Flac = const FLAC__StreamDecoder*;

    static FlacDecoder& self(void* user) { return *static_cast<FlacDecoder*>(user); }

    /// Nothing may be thrown through libFLAC.
    static bool guard(void* user, auto step) {
        try {
            step(self(user));
        } catch (...) {
            self(user).failure_ = std::current_exception();
        }
        return !self(user).failure_;
    }

    static FLAC__StreamDecoderReadStatus on_read(Flac /*flac*/, FLAC__byte* bytes,
                                                 std::size_t* count, void* user) {
        if (!guard(user, [&](FlacDecoder& decoder) {
                *count = decoder.input().read({reinterpret_cast<char*>(bytes), *count}).size();
            })) {
            return FLAC__STREAM_DECODER_READ_STATUS_ABORT;
        }
        return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                          : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    }

    static void on_header(Flac /*flac*/, const FLAC__StreamMetadata* block, void* user) {
        const FLAC__StreamMetadata_StreamInfo& header = block->data.stream_info;
        if (self(user).info().rate == 0) {
            self(user).describe(
                {static_cast<int>(header.sample_rate), header.channels, header.total_samples});
        }
    }

    static void on_damage(Flac /*flac*/, FLAC__StreamDecoderErrorStatus /*cause*/, void* user) {
        self(user).is_in_damage_ = true;
    }

    static FLAC__StreamDecoderWriteStatus on_frame(Flac /*flac*/, const FLAC__Frame* frame,
                                                   const FLAC__int32* const* channels, void* user) {
        return guard(user, [&](FlacDecoder& decoder) { decoder.keep(frame->header, channels); }) &&
                       !self(user).has_changed_
                   ? FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE
                   : FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
    }

    void keep(const FLAC__FrameHeader& header, const FLAC__int32* const* channels) {
        has_changed_ = header.channels != info().channels ||
                       std::cmp_not_equal(header.sample_rate, info().rate);
        if (has_changed_) {
            warn("the rate or the number of channels changes; the rest is left out");
            return;
        }
        if (std::exchange(is_in_damage_, false)) {
            warn("a damaged part is left out or silent");
        }
        const double scale = std::ldexp(1.0, 1 - static_cast<int>(header.bits_per_sample));
        for (std::size_t frame = 0; frame < header.blocksize; ++frame) {
            for (std::size_t channel = 0; channel < header.channels; ++channel) {
                samples_.push_back(scale * channels[channel][frame]);
            }
        }
    }

    void rethrow() const {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
    }

    [[nodiscard]] bool has_ended() const {
        return FLAC__stream_decoder_get_state(flac_.get()) >= FLAC__STREAM_DECODER_END_OF_STREAM;
    }

    void decode_next(std::vector<double>& samples) override {
        while (samples_.empty() && !has_ended() &&
               FLAC__stream_decoder_process_single(flac_.get()) != 0) {
        }
        rethrow();
        // A tag after the last frame looks like damage, so only a known length shows a cut.
        if (samples_.empty() && !has_changed_ && decoded_frames() < info().frames) {
            warn(fmt::format("the file is cut off or damaged, and ends {:.3f} s early",
                             static_cast<double>(info().frames) / info().rate - seconds()));
        }
        samples.swap(samples_);
    }

    std::vector<double> samples_;
    bool is_in_damage_ = false;
    bool has_changed_ = false;
    std::exception_ptr failure_;
    std::unique_ptr<FLAC__StreamDecoder, decltype(&FLAC__stream_decoder_delete)> flac_;
};

} // namespace

std::unique_ptr<SoundDecoder> open_flac(SoundInput& input, bool is_in_ogg) {
    return std::make_unique<FlacDecoder>(input, is_in_ogg);
}

} // namespace rondo
