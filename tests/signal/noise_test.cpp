// Each bound is five standard errors of the statistic for ideal uniform noise.
#include "signal/noise.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

using namespace rondo;

namespace {

constexpr std::size_t count = 200'000;

std::vector<double> noise(std::uint64_t seed, double key, std::size_t skipped = 0) {
    std::vector<double> samples(count);
    for (std::size_t n = 0; n < count; ++n) {
        samples[n] = noise_at(noise_start(seed, key) + static_cast<double>(skipped + n));
    }
    return samples;
}

bool are_uncorrelated(const std::vector<double>& a, const std::vector<double>& b) {
    const double correlation = 3 * std::inner_product(a.begin(), a.end(), b.begin(), 0.0) / count;
    return std::abs(correlation) < 5 / std::sqrt(count);
}

} // namespace

TEST_CASE("noise is uniform from -1 to 1, at the start and after days") {
    std::vector<double> samples = noise(GENERATE(0U, 1U), 0, GENERATE(0ULL, 1ULL << 36U));
    std::ranges::sort(samples);
    CHECK(samples.front() >= -1);
    CHECK(samples.back() < 1);
    double largest_gap = 0;
    for (std::size_t n = 0; n < count; ++n) {
        const double share_below = static_cast<double>(n) / count;
        largest_gap = std::max(largest_gap, std::abs((samples[n] + 1) / 2 - share_below));
    }
    // Kolmogorov's statistic passes 2.7 about once in a million trials.
    CHECK(largest_gap * std::sqrt(count) < 2.7);
}

TEST_CASE("noise is white") {
    const std::size_t lag = GENERATE(1U, 2U, 3U, 16U, 1024U, 65536U);
    CHECK(are_uncorrelated(noise(0, 0), noise(0, 0, lag)));
}

TEST_CASE("neighbouring samples of noise fill the square evenly") {
    constexpr std::size_t side = 16;
    const std::vector<double> samples = noise(7, 2);
    const auto bin = [](double sample) {
        return static_cast<std::size_t>((sample + 1) / 2 * side);
    };
    std::vector<double> hits(side * side);
    for (std::size_t n = 0; n < count; n += 2) {
        ++hits[bin(samples[n]) * side + bin(samples[n + 1])];
    }
    const double expected = count / 2.0 / (side * side);
    double chi_squared = 0;
    for (const double seen : hits) {
        chi_squared += (seen - expected) * (seen - expected) / expected;
    }
    const double freedom = side * side - 1;
    CHECK(std::abs(chi_squared - freedom) < 5 * std::sqrt(2 * freedom));
}

TEST_CASE("noise is independent for each key and each seed") {
    std::vector<std::vector<double>> streams;
    for (const std::uint64_t seed : {0U, 1U, 2U}) {
        for (const double key : {0.0, 1.0, 2.0, -1.0, 0.5}) {
            CAPTURE(seed, key);
            const std::vector<double> stream = noise(seed, key);
            CHECK(std::ranges::all_of(
                streams, [&](const auto& other) { return are_uncorrelated(stream, other); }));
            streams.push_back(stream);
        }
    }
}
