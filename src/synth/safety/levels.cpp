#include "synth/safety/levels.hpp"

#include "language/vectorised.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace rondo {
namespace {

RONDO_VECTORISED Levels measure(const double* samples, std::size_t count) {
    using FourWords = std::uint64_t __attribute__((vector_size(32)));
    constexpr std::uint64_t all_but_sign = ~std::uint64_t{0} >> 1U;
    constexpr std::size_t step = 16;
    FourDoubles sums{};
    FourDoubles moments{};
    FourDoubles peaks{};
    const std::size_t whole = count - count % step;
    for (std::size_t first = 0; first < whole; first += step) {
        FourDoubles sum{};
        FourDoubles peak{};
#pragma GCC unroll 4
        for (std::size_t n = 0; n < step; n += 4) {
            FourDoubles four;
            std::memcpy(&four, samples + first + n, sizeof four);
            const auto size =
                reinterpret_cast<FourDoubles>(reinterpret_cast<FourWords>(four) & all_but_sign);
            peak = n == 0 ? size : (peak > size ? peak : size);
            sum = n > 0 ? sum + four : four;
        }
        peaks = peaks > peak ? peaks : peak;
        moments += sums += sum;
    }
    moments = double{step} * moments - (step - 1) / 2.0 * sums;
    double sum = sums[0] + sums[1] + sums[2] + sums[3];
    double moment = moments[0] + moments[1] + moments[2] + moments[3];
    double peak = std::max(std::max(peaks[0], peaks[1]), std::max(peaks[2], peaks[3]));
    for (std::size_t n = whole; n < count; ++n) {
        moment += sum += samples[n];
        peak = std::max(peak, std::abs(samples[n]));
    }
    return {sum, moment, peak};
}

} // namespace

Levels levels_of(std::span<const double> samples) {
    return measure(samples.data(), samples.size());
}

} // namespace rondo
