#include "signal/tables/mipmaps.hpp"

#include <kissfft/kissfft.hh>

#include <algorithm>
#include <bit>
#include <numbers>

namespace rondo {
namespace {

using Phasors = std::vector<std::complex<double>>;

constexpr std::size_t most_harmonics = mipmap_points / 4;

std::size_t harmonics_in_level(std::size_t level) {
    return static_cast<std::size_t>(std::exp2(static_cast<double>(level - 1) / 4));
}

Phasors transform_all(const kissfft<double>& fft, const Phasors& given) {
    Phasors result(given.size());
    fft.transform(given.data(), result.data());
    return result;
}

/// The first terms of the cycle's Fourier series. Bluestein's chirp keeps a prime length quick.
Phasors fourier_terms(std::span<const double> cycle, std::size_t count) {
    const std::size_t period = cycle.size();
    const std::size_t size = std::bit_ceil(period + count);
    const auto chirp = [&](std::size_t n) {
        return std::polar(1.0, std::numbers::pi * static_cast<double>(n * n % (2 * period)) /
                                   static_cast<double>(period));
    };
    Phasors wave(size);
    Phasors filter(size);
    for (std::size_t n = 0; n < period; ++n) {
        const std::complex<double> turn = chirp(n);
        wave[n] = cycle[n] * std::conj(turn);
        filter[(size - n) % size] = turn;
    }
    for (std::size_t n = 0; n < count; ++n) {
        filter[n] = chirp(n);
    }
    const kissfft<double> fft(size, false);
    wave = transform_all(fft, wave);
    std::ranges::transform(wave, transform_all(fft, filter), wave.begin(), std::multiplies{});
    wave = transform_all(kissfft<double>(size, true), wave);
    wave.resize(count);
    for (std::size_t n = 0; n < count; ++n) {
        // Each harmonic but those at 0 and at half the period stands for its mirror image too.
        const double sides = n == 0 || 2 * n == period ? 1 : 2;
        wave[n] *= std::conj(chirp(n)) * (sides / static_cast<double>(size * period));
    }
    return wave;
}

} // namespace

std::size_t count_mipmaps(std::size_t cycle_points) {
    std::size_t last = 1;
    while (harmonics_in_level(last) < std::min(cycle_points / 2, most_harmonics)) {
        ++last;
    }
    return last + 1;
}

void append_mipmaps(std::span<const double> cycle, std::size_t levels,
                    std::vector<double>& points) {
    const Phasors terms = fourier_terms(cycle, std::min(cycle.size() / 2, most_harmonics) + 1);
    const kissfft<double> inverse(mipmap_points, true);
    points.resize(points.size() + mipmap_points + 1);
    Phasors kept(mipmap_points);
    for (std::size_t level = 1; level < levels; ++level) {
        std::copy_n(terms.begin(), std::min(terms.size(), harmonics_in_level(level) + 1),
                    kept.begin());
        const Phasors wave = transform_all(inverse, kept);
        for (std::size_t n = 0; n <= mipmap_points; ++n) {
            points.push_back(wave[n % mipmap_points].real());
        }
    }
}

} // namespace rondo
