// The library's oscillators against their Fourier series, and its noises against their spectra.
#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace rondo::test;

namespace {

constexpr double rate = 48000;

using Harmonic = double (*)(int);

auto waves() {
    return Catch::Generators::table<std::string, Harmonic>({
        {"saw hz", +[](int k) { return 2 / (M_PI * k); }},
        {"square hz", +[](int k) { return k % 2 * 4 / (M_PI * k); }},
        {"pulse hz 0.2",
         +[](int k) { return 4 * std::abs(std::sin(0.2 * M_PI * k)) / (M_PI * k); }},
        {"triangle hz", +[](int k) { return k % 2 * 8 / std::pow(M_PI * k, 2); }},
    });
}

/// The spectrum of a cubic B-spline whose knots are one sample apart.
double spline_gain(double hertz) {
    const double angle = M_PI * hertz / rate;
    return std::pow(std::sin(angle) / angle, 4);
}

} // namespace

TEST_CASE("band-limited waves have their Fourier series, forwards or backwards, and no DC") {
    const auto [wave, harmonic] = GENERATE(waves());
    const double hertz = GENERATE(110, -1234);
    CAPTURE(wave, hertz);
    const Sound sound = Player(fmt::format("{}\nhz = {}", wave, hertz), rate).record(0.5);
    for (int k = 1; k <= 12; ++k) {
        CHECK(std::abs(partial(sound, k * hertz)) ==
              Approx(harmonic(k) * spline_gain(k * hertz)).margin(1e-5));
    }
    CHECK(dc(sound) < 1e-5);
}

TEST_CASE("band-limited waves have no alias under 10 kHz within 60 dB of the fundamental") {
    const std::string wave = GENERATE("saw", "square", "triangle");
    const double hertz = GENERATE(443, 1764, 4186);
    CAPTURE(wave, hertz);
    const Sound sound = Player(fmt::format("{} {}", wave, hertz), rate).record(0.5);
    double loudest = 0;
    for (int k = static_cast<int>(38000 / hertz) + 1; k * hertz < 58000; ++k) {
        loudest = std::max(loudest, std::abs(partial(sound, rate - k * hertz)));
    }
    CHECK(decibels(loudest / std::abs(partial(sound, hertz))) < -60);
}

TEST_CASE("an oscillator swept through 0 and past sr/2 stays in its range, and then is silent") {
    const std::string wave = GENERATE("sinusoid", "saw", "square", "triangle");
    CAPTURE(wave);
    const Sound sound = Player(wave + " (ramp (-sr/2) sr 1.5)", rate).record(1.5);
    CHECK(peak(sound) > 0.9);
    CHECK(peak(sound) < 1 + 1e-9);
    CHECK(peak(sound.between(1.001, 1.5)) == 0);
}

TEST_CASE("fm's partials are Bessel functions of its index") {
    const Sound sound = Player("fm 5000 2 (sinusoid 300)", rate).record(0.5);
    for (int k = -4; k <= 4; ++k) {
        CHECK(std::abs(partial(sound, 5000 + 300 * k)) ==
              Approx(std::abs(std::cyl_bessel_j(std::abs(k), 2))).margin(1e-5));
    }
}

TEST_CASE("pinkNoise has the same power in each octave, and hiss in each band at any rate") {
    const auto level = [](const char* source, double hertz, double sample_rate) {
        const std::string band = fmt::format("bandPass {} 2", hertz);
        return rms(Player(fmt::format("{0} ({0} ({1} 0))", band, source), sample_rate).record(10));
    };
    const double middle = level("pinkNoise", 1000, rate);
    for (const double hertz : {40, 200, 5000}) {
        CHECK(decibels(level("pinkNoise", hertz, rate) / middle) == Approx(0).margin(1));
    }
    CHECK(level("hiss", 500, 8000) == Approx(level("hiss", 500, 192000)).epsilon(0.06));
}

TEST_CASE("wander moves slowly, within -1 and 1") {
    const Sound sound = Player("wander 10 0", rate).record(5);
    CHECK(peak(sound) > 0.5);
    CHECK(peak(sound) <= 1);
    CHECK(largest_step(sound) < 2 * 2 * M_PI * 10 / rate);
}
