#include "analysis/spectrum.hpp"

#include <kissfft/kissfft.hh>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace rondo {

double trigger_point(std::span<const float> samples, std::size_t length) {
    const std::size_t latest = samples.size() - length - 1;
    const float mean =
        std::reduce(samples.begin(), samples.end()) / static_cast<float>(samples.size());
    const auto later_half = samples.subspan(latest / 2, latest - latest / 2);
    std::size_t at = latest / 2 + static_cast<std::size_t>(std::ranges::max_element(later_half) -
                                                           later_half.begin());
    while (at > 0 && samples[at] > mean) {
        --at;
    }
    const bool rises = samples[at] <= mean && samples[at + 1] > mean;
    return rises ? static_cast<double>(at) + (mean - samples[at]) / (samples[at + 1] - samples[at])
                 : static_cast<double>(latest);
}

struct Spectrum::Transform : kissfft<float> {
    using kissfft::kissfft;
};

Spectrum::Spectrum(std::size_t size)
    : transform_(std::make_unique<Transform>(size / 2, false)), window_(size),
      levels_(size / 2, floor_db) {
    // Blackman-Harris, whose side lobes are under the floor of the display, scaled for 0 dB.
    constexpr double mean = 0.35875;
    for (std::size_t n = 0; n < size; ++n) {
        const double angle =
            2 * std::numbers::pi * static_cast<double>(n) / static_cast<double>(size);
        const double weight = mean - 0.48829 * std::cos(angle) + 0.14128 * std::cos(2 * angle) -
                              0.01168 * std::cos(3 * angle);
        window_[n] = static_cast<float>(2 * weight / (mean * static_cast<double>(size)));
    }
}

Spectrum::~Spectrum() = default;

void Spectrum::measure(std::span<const float> samples, double rate) {
    std::vector<float> windowed(size());
    std::transform(window_.begin(), window_.end(), samples.begin(), windowed.begin(),
                   std::multiplies());
    std::vector<std::complex<float>> bins(size() / 2);
    transform_->transform_real(windowed.data(), bins.data());
    bins[0].imag(0); // it holds the bin at half the rate
    std::ranges::transform(bins, levels_.begin(), [](std::complex<float> bin) {
        return std::max(10 * std::log10(std::norm(bin)), floor_db);
    });
    bin_hz_ = rate / static_cast<double>(size());
}

std::vector<float> Spectrum::bands(double lowest_hz, double highest_hz, std::size_t count) const {
    const double ratio = std::pow(highest_hz / lowest_hz, 1 / static_cast<double>(count));
    std::vector<float> result(count, floor_db);
    double from = lowest_hz / bin_hz_;
    for (float& level : result) {
        const auto below = static_cast<std::size_t>(from);
        if (below + 1 >= levels_.size()) {
            break;
        }
        level = std::lerp(levels_[below], levels_[below + 1],
                          static_cast<float>(from - std::floor(from)));
        from *= ratio;
        for (std::size_t bin = below + 1; bin < levels_.size() && static_cast<double>(bin) < from;
             ++bin) {
            level = std::max(level, levels_[bin]);
        }
    }
    return result;
}

Spectrum::Peak Spectrum::peak() const {
    constexpr std::ptrdiff_t past_dc = 4; // the window's main lobe
    const auto top = std::max_element(levels_.begin() + past_dc, levels_.end() - 1);
    const double curve = top[-1] - 2 * top[0] + top[1];
    if (!(curve < 0) || top[-1] > top[0]) {
        return {};
    }
    const double shift = (top[-1] - top[1]) / (2 * curve);
    return {(static_cast<double>(top - levels_.begin()) + shift) * bin_hz_,
            top[0] - (top[-1] - top[1]) * shift / 4};
}

} // namespace rondo
