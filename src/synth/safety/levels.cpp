#include "synth/safety/levels.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace rondo {
namespace {

// The widest vectors that every 64-bit processor has.
using TwoDoubles = double __attribute__((vector_size(16)));
using TwoWords = std::uint64_t __attribute__((vector_size(16)));

} // namespace

Levels levels_of(std::span<const double> samples) {
    constexpr std::size_t vectors = 4; // so that no addition waits for the last
    constexpr std::size_t step = 2 * vectors;
    constexpr std::uint64_t all_but_sign = ~std::uint64_t{0} >> 1U;
    std::array<TwoDoubles, vectors> sums{};
    std::array<TwoDoubles, vectors> moments{};
    std::array<TwoDoubles, vectors> peaks{};
    for (; samples.size() >= step; samples = samples.subspan(step)) {
#pragma GCC unroll 4
        for (std::size_t n = 0; n < vectors; ++n) {
            TwoDoubles two;
            std::memcpy(&two, &samples[2 * n], sizeof two);
            const auto size =
                std::bit_cast<TwoDoubles>(std::bit_cast<TwoWords>(two) & all_but_sign);
            peaks[n] = peaks[n] > size ? peaks[n] : size;
            moments[n] += sums[n] += two;
        }
    }
    Levels levels;
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < step; ++lane) {
        const double sum = sums[lane / 2][lane % 2];
        levels.sum += sum;
        levels.moment += step * moments[lane / 2][lane % 2] - static_cast<double>(lane) * sum;
        levels.peak = std::max(levels.peak, peaks[lane / 2][lane % 2]);
    }
    for (const double sample : samples) {
        levels.moment += levels.sum += sample;
        levels.peak = std::max(levels.peak, std::abs(sample));
    }
    return levels;
}

} // namespace rondo
