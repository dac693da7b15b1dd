#include "signal/tables/mipmaps.hpp"

#include <kissfft/kissfft.hh>

#include <algorithm>
#include <bit>
#include <future>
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

void write_mipmaps(std::span<const double> cycle, std::span<double> points) {
    const std::size_t levels = points.size() / (mipmap_points + 1);
    const Phasors terms = fourier_terms(cycle, std::min(cycle.size() / 2, most_harmonics) + 1);
    const kissfft<double> inverse(mipmap_points, true);
    auto next = std::fill_n(points.begin(), mipmap_points + 1, 0.0);
    // The waves are real, so one transform makes two: as its real part, and as its imaginary part.
    for (std::size_t level = 1; level < levels; level += 2) {
        Phasors both(mipmap_points);
        for (const std::size_t part : {0U, 1U}) {
            const std::complex<double> half = part == 0 ? 0.5 : std::complex(0.0, 0.5);
            const std::size_t count = std::min(terms.size(), harmonics_in_level(level + part) + 1);
            for (std::size_t n = 0; n < count; ++n) {
                both[n] += half * terms[n];
                both[(mipmap_points - n) % mipmap_points] += half * std::conj(terms[n]);
            }
        }
        const Phasors waves = transform_all(inverse, both);
        for (std::size_t part = 0; part < 2 && level + part < levels; ++part) {
            for (std::size_t n = 0; n <= mipmap_points; ++n) {
                const std::complex<double> point = waves[n % mipmap_points];
                *next++ = part == 0 ? point.real() : point.imag();
            }
        }
    }
}

} // namespace

std::size_t count_mipmaps(std::size_t cycle_points) {
    std::size_t last = 1;
    while (harmonics_in_level(last) < std::min(cycle_points / 2, most_harmonics)) {
        ++last;
    }
    return last + 1;
}

/// The cycles are shared between a few threads.
Doubles mipmaps_of(std::span<const double> all, std::size_t cycles, std::size_t levels) {
    constexpr std::size_t most_threads = 4;
    const std::size_t each = levels * (mipmap_points + 1);
    Doubles points;
    points.reserve(cycles * each + 1); // a table adds a last 0
    points.resize(cycles * each);
    const std::size_t threads = std::min(cycles, most_threads);
    const auto start_of = [&](std::size_t n) { return (n * all.size() + cycles / 2) / cycles; };
    const auto write_share = [&](std::size_t thread) {
        for (std::size_t n = thread; n < cycles; n += threads) {
            write_mipmaps(all.subspan(start_of(n), start_of(n + 1) - start_of(n)),
                          std::span(points).subspan(n * each, each));
        }
    };
    std::vector<std::future<void>> others;
    for (std::size_t thread = 1; thread < threads; ++thread) {
        others.push_back(std::async(write_share, thread));
    }
    write_share(0);
    std::ranges::for_each(others, &std::future<void>::get);
    return points;
}

} // namespace rondo
