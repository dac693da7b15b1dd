#include "io/sound_reader.hpp"

#include "io/file.hpp"
#include "reading/input_file.hpp"

#include <fmt/core.h>
#include <sndfile.h>
#include <soxr.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rondo {
namespace {

constexpr std::size_t batch_frames = 4096;
constexpr int widest_rate_ratio = 1000; // bounds what one batch can grow into

std::string why_unrecognised(const std::filesystem::path& path) {
    constexpr std::size_t telling_bytes = 16;
    const bool can_reread = path != "-" && std::filesystem::is_regular_file(path);
    const std::string start = can_reread ? read_start(path, telling_bytes) : "";
    if (can_reread && start.empty()) {
        return "it is empty";
    }
    return wrong_kind(path.native(), start, FileKind::sound)
        .value_or("it is not a sound file of a known kind (WAV, FLAC, AIFF, Ogg, MP3, ...)");
}

} // namespace

void SoundReader::Close::operator()(SNDFILE* sound) const {
    sf_close(sound);
}

void SoundReader::Close::operator()(soxr* resampler) const {
    soxr_delete(resampler);
}

SoundReader::SoundReader(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : path.string()) {
    if (path != "-" && ::access(path.c_str(), R_OK) != 0) {
        throw_file_error("read", name_);
    }
    if (std::filesystem::is_directory(path)) {
        refuse("it is a folder");
    }
    SF_INFO info{};
    sound_.reset(sf_open(path.c_str(), SFM_READ, &info));
    if (!sound_) {
        refuse(sf_error(nullptr) == SF_ERR_UNRECOGNISED_FORMAT ? why_unrecognised(path)
                                                               : sf_strerror(nullptr));
    }
    file_channels_ = static_cast<std::size_t>(info.channels);
    file_rate_ = info.samplerate;
    seconds_ = static_cast<double>(info.frames) / file_rate_;
    rate_ = file_rate_;
}

void SoundReader::resample_to(int rate) {
    rate_ = rate;
    resampler_.reset();
    if (rate == file_rate_) {
        return;
    }
    if (std::max(rate, file_rate_) / std::min(rate, file_rate_) > widest_rate_ratio) {
        refuse(fmt::format("its rate of {} Hz is too far from {} Hz", file_rate_, rate));
    }
    const soxr_io_spec_t doubles = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    soxr_error_t error = nullptr;
    resampler_.reset(soxr_create(file_rate_, rate, static_cast<unsigned>(channels()), &error,
                                 &doubles, &quality, nullptr));
    if (error != nullptr) {
        refuse(error);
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
    ready_.resize(batch_frames * file_channels_);
    taken_ = 0;
    const auto frames =
        static_cast<std::size_t>(sf_readf_double(sound_.get(), ready_.data(), batch_frames));
    const auto seconds_at = [&](std::size_t frame) {
        return static_cast<double>(decoded_frames_ + frame) / file_rate_;
    };
    if (sf_error(sound_.get()) != SF_ERR_NO_ERROR) {
        refuse(fmt::format("at {:.3f} s: {}", seconds_at(frames), sf_strerror(sound_.get())));
    }
    ready_.resize(frames * file_channels_);
    const auto bad = std::ranges::find_if(ready_, [](double x) { return !std::isfinite(x); });
    if (bad != ready_.end()) {
        const std::size_t frame = static_cast<std::size_t>(bad - ready_.begin()) / file_channels_;
        refuse(fmt::format("its sample at {:.3f} s is not finite", seconds_at(frame)));
    }
    decoded_frames_ += frames;
    if (file_channels_ > 2) {
        mix_down();
    }
    if (resampler_) {
        resample();
    }
    has_ended_ = frames == 0 && ready_.empty();
}

void SoundReader::mix_down() {
    // A sound that is the same in all channels keeps its level, so the mix cannot overload.
    const double total_weight = 1 + 0.5 * static_cast<double>(file_channels_ - 2);
    spare_.clear();
    for (std::size_t start = 0; start < ready_.size(); start += file_channels_) {
        const double* frame = &ready_[start];
        const double centre = 0.5 * std::accumulate(frame + 2, frame + file_channels_, 0.0);
        spare_.push_back((frame[0] + centre) / total_weight);
        spare_.push_back((frame[1] + centre) / total_weight);
    }
    ready_.swap(spare_);
}

void SoundReader::resample() {
    const auto width = static_cast<std::size_t>(channels());
    const std::size_t room =
        batch_frames * static_cast<std::size_t>(rate_) / static_cast<std::size_t>(file_rate_) + 1;
    spare_.resize(room * width);
    std::size_t made = 0;
    // With no input, soxr gives up what its filter still holds.
    const soxr_error_t error =
        soxr_process(resampler_.get(), ready_.empty() ? nullptr : ready_.data(),
                     ready_.size() / width, nullptr, spare_.data(), room, &made);
    if (error != nullptr) {
        refuse(error);
    }
    spare_.resize(made * width);
    ready_.swap(spare_);
}

void SoundReader::refuse(std::string_view cause) const {
    throw std::runtime_error(fmt::format("cannot read {}: {}", name_, cause));
}

} // namespace rondo
