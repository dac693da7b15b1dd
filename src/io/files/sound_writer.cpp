#include "io/files/sound_writer.hpp"

#include <fmt/core.h>

#include <cmath>

namespace rondo {
namespace {

// Every write is of this size, since Vorbis gives other bytes for other sizes.
constexpr std::size_t batch_samples = 8192;

} // namespace

SoundWriter::SoundWriter(const std::filesystem::path& path, const WriteOptions& options)
    : format_(choose_format(path, options.samples, options.rate, options.channels)), output_(path) {
    format_.is_dithered = options.dither;
    if (output_.is_terminal()) {
        throw std::runtime_error(fmt::format("{} is a terminal; send the sound to a file or a pipe",
                                             output_.file().name()));
    }
    check_length(format_, options.frames.value_or(0), output_.file().name());
    if (options.normalize) {
        unscaled_ = output_.scratch();
    }
    if (!output_.is_stream()) {
        encoder_.emplace(output_.file(), format_, std::nullopt);
    } else if (format_.container == Container::wav && options.frames) {
        encoder_.emplace(output_.file(), format_, options.frames);
    } else {
        staged_ = output_.scratch();
        encoder_.emplace(*staged_, format_, std::nullopt);
    }
    pending_.reserve(batch_samples);
}

void SoundWriter::write(std::array<const double*, 2> channels, std::size_t frames) {
    const auto used = std::span(channels).first(static_cast<std::size_t>(format_.channels));
    for (std::size_t frame = 0; frame < frames; ++frame) {
        for (const double* channel : used) {
            pending_.push_back(channel[frame]);
        }
        if (pending_.size() == batch_samples) {
            flush();
        }
    }
    report_.frames += frames;
}

void SoundWriter::flush() {
    double peak = report_.peak;
    for (const double sample : pending_) {
        if (!std::isfinite(sample)) {
            throw std::runtime_error(
                fmt::format("cannot write {}: a sample is not finite", output_.file().name()));
        }
        peak = std::max(peak, std::abs(sample));
    }
    report_.peak = peak;
    if (unscaled_) {
        unscaled_->append(
            {reinterpret_cast<const char*>(pending_.data()), pending_.size() * sizeof(double)});
    } else {
        encoder_->write(pending_);
    }
    pending_.clear();
}

void SoundWriter::encode_normalized(const std::function<void(std::uint64_t)>& on_progress) {
    const double divisor = report_.peak > 0 ? report_.peak : 1;
    std::vector<double> batch(batch_samples);
    const std::span bytes(reinterpret_cast<char*>(batch.data()), batch.size() * sizeof(double));
    const auto channels = static_cast<std::uint64_t>(format_.channels);
    for (std::uint64_t done = 0; done < report_.frames * channels; done += batch_samples) {
        batch.resize(unscaled_->read_at(done * sizeof(double), bytes).size() / sizeof(double));
        for (double& sample : batch) {
            sample /= divisor;
        }
        encoder_->write(batch);
        if (on_progress) {
            on_progress((done + batch.size()) / channels);
        }
    }
}

WriteReport SoundWriter::finish(const std::function<void(std::uint64_t)>& on_progress) {
    flush();
    if (unscaled_) {
        encode_normalized(on_progress);
    }
    encoder_->finish();
    if (staged_) {
        staged_->copy_to(output_.file());
    }
    output_.commit();
    report_.clipped_samples = encoder_->clipped_samples();
    return report_;
}

} // namespace rondo
