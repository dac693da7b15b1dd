#include "io/files/sound_reader.hpp"

#include "io/files/sound_decoder.hpp"

#include <fmt/core.h>
#include <soxr.h>

#include <algorithm>
#include <cmath>

namespace rondo {
namespace {

constexpr std::size_t tail_frames = 4096; // that the resampler is asked for at the end
constexpr int widest_rate_ratio = 1000;   // bounds what one batch can grow into

} // namespace

void SoundReader::Close::operator()(soxr* resampler) const {
    soxr_delete(resampler);
}

SoundReader::SoundReader(const std::filesystem::path& path)
    : input_(std::make_unique<SoundInput>(path)), decoder_(open_decoder(*input_)),
      file_channels_(decoder_->info().channels), file_rate_(decoder_->info().rate),
      rate_(file_rate_), seconds_(static_cast<double>(decoder_->info().frames) / file_rate_) {}

SoundReader::~SoundReader() = default;

const std::vector<std::string>& SoundReader::warnings() const {
    return decoder_->warnings();
}

const std::string& SoundReader::damage() const {
    return decoder_->damage();
}

void SoundReader::resample_to(int rate) {
    rate_ = rate;
    resampler_.reset();
    if (rate == file_rate_) {
        return;
    }
    if (std::max(rate, file_rate_) / std::min(rate, file_rate_) > widest_rate_ratio) {
        input_->refuse(fmt::format("its rate of {} Hz is too far from {} Hz", file_rate_, rate));
    }
    const soxr_io_spec_t doubles = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    soxr_error_t error = nullptr;
    resampler_.reset(soxr_create(file_rate_, rate, static_cast<unsigned>(channels()), &error,
                                 &doubles, &quality, nullptr));
    if (error != nullptr) {
        input_->refuse(error);
    }
}

std::size_t SoundReader::read(std::array<double*, 2> output, std::size_t frames) {
    const auto used = std::span(output).first(static_cast<std::size_t>(channels()));
    std::size_t done = 0;
    while (done < frames && !has_ended_) {
        if (taken_ == ready_.size()) {
            decode();
        }
        for (; done < frames && taken_ < ready_.size(); ++done) {
            for (double* channel : used) {
                channel[done] = ready_[taken_++];
            }
        }
    }
    for (double* channel : used) {
        std::fill(channel + done, channel + frames, 0.0);
    }
    return done;
}

void SoundReader::decode() {
    const double start = decoder_->seconds();
    decoder_->decode(ready_);
    taken_ = 0;
    const bool is_at_end = ready_.empty();
    const auto bad = std::ranges::find_if(ready_, [](double x) { return !std::isfinite(x); });
    if (bad != ready_.end()) {
        const std::size_t frame = static_cast<std::size_t>(bad - ready_.begin()) / file_channels_;
        input_->refuse(fmt::format("its sample at {:.3f} s is not finite",
                                   start + static_cast<double>(frame) / file_rate_));
    }
    if (file_channels_ > 2) {
        mix_down();
    }
    if (resampler_) {
        resample();
    }
    has_ended_ = is_at_end && ready_.empty();
}

void SoundReader::mix_down() {
    // A sound that is the same in all channels keeps its level, so the mix cannot overload.
    const double total_weight = 1 + 0.5 * static_cast<double>(file_channels_ - 2);
    const auto [left, right] = decoder_->info().front;
    spare_.clear();
    for (std::size_t start = 0; start < ready_.size(); start += file_channels_) {
        const double* frame = &ready_[start];
        double centre = 0;
        for (std::size_t channel = 0; channel < file_channels_; ++channel) {
            centre += channel == left || channel == right ? 0 : 0.5 * frame[channel];
        }
        spare_.push_back((frame[left] + centre) / total_weight);
        spare_.push_back((frame[right] + centre) / total_weight);
    }
    ready_.swap(spare_);
}

void SoundReader::resample() {
    const auto width = static_cast<std::size_t>(channels());
    const std::size_t room = std::max(tail_frames, ready_.size() / width) *
                                 static_cast<std::size_t>(rate_) /
                                 static_cast<std::size_t>(file_rate_) +
                             1;
    spare_.resize(room * width);
    std::size_t made = 0;
    // With no input, soxr gives up what its filter still holds.
    const soxr_error_t error =
        soxr_process(resampler_.get(), ready_.empty() ? nullptr : ready_.data(),
                     ready_.size() / width, nullptr, spare_.data(), room, &made);
    if (error != nullptr) {
        input_->refuse(error);
    }
    spare_.resize(made * width);
    ready_.swap(spare_);
}

} // namespace rondo
