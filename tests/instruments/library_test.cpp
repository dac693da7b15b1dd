// The blocks of instruments/library/signal.rondo, against their formulas.
#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace rondo::test;

namespace {

constexpr double rate = 48000;

std::vector<double> first_samples(const std::string& program, std::size_t count) {
    return Player(program, rate).process(std::vector<double>(count)).samples;
}

auto near(const std::vector<double>& expected) {
    return Catch::Approx(expected).epsilon(1e-12).margin(1e-12);
}

/// The complex gain of `filter` at `hertz`, once it has settled.
std::complex<double> response(const std::string& filter, double hertz) {
    const auto heard = [hertz](const std::string& block) {
        Player player(fmt::format("{} (sin (2*pi*phasor {}))", block, hertz), rate);
        return partial(player.record(1).between(0.5, 1), hertz);
    };
    return heard(filter) / heard("id");
}

double phase_delay(std::complex<double> gain, double hertz) {
    return -std::arg(gain) * rate / (2 * M_PI * hertz);
}

} // namespace

TEST_CASE("delay and delayFrac move an impulse") {
    CHECK_THAT(first_samples("delay [1]", 3), near({0, 1, 0}));
    CHECK_THAT(first_samples("delayFrac 1.25 [1]", 4), near({0, 0.75, 0.25, 0}));
    CHECK_THAT(first_samples("delayFrac (-3) [1]", 2), near({1, 0}));
    CHECK_THAT(first_samples("y = [1] + delayFrac 1.5 y", 4), near({1, 0.5, 0.75, 0.625}));
}

TEST_CASE("delayCubic is exact for a cubic") {
    const double late = GENERATE(0.0, 0.3, 1.0, 1.7, 5.5);
    const auto samples =
        first_samples(fmt::format("delayCubic {} (i*i*i - 4*i)\ni = 0 : i + 1", late), 21);
    const double time = 20 - late;
    CHECK(samples.back() == Approx(time * time * time - 4 * time).epsilon(1e-12));
}

TEST_CASE("delayCubic can close a loop") {
    CHECK_THAT(first_samples("y = [1] + 0.5*delayCubic 2 y", 5), near({1, 0, 0.5, 0, 0.25}));
}

TEST_CASE("delayTuned has the delay asked for and no loss") {
    const auto [hertz, late] =
        GENERATE(table<double, double>({{100, 7.3}, {4000, 2.49}, {4000, 2.5}, {12000, 1.7}}));
    const auto gain = response(fmt::format("delayTuned {} {}", hertz, late), hertz);
    CHECK(std::abs(gain) == Approx(1).epsilon(1e-6));
    CHECK(phase_delay(gain, hertz) == Approx(late).epsilon(1e-6));
}

TEST_CASE("iir follows its difference equation") {
    CHECK_THAT(first_samples("iir [1] [1, 1] [1]", 6), near({1, 1, 2, 3, 5, 8}));
    CHECK_THAT(first_samples("iir [1, 2, 3] [] [1, 1]", 5), near({1, 3, 5, 3, 0}));
    CHECK_THAT(first_samples("iir [1, 1] [-0.5] [1]", 4), near({1, 0.5, -0.25, 0.125}));
    // A coefficient that varies is read at the present sample: y(n) = n y(n-1).
    CHECK_THAT(first_samples("iir [1] [i] [1]\ni = 0 : i + 1", 5), near({1, 1, 2, 6, 24}));
}

TEST_CASE("the one-pole helpers describe the filter") {
    const double hertz = GENERATE(200, 9000);
    CHECK(std::abs(response(fmt::format("onePole (poleForGain 0.8 {})", hertz), hertz)) ==
          Approx(0.8).epsilon(1e-6));
    CHECK(phase_delay(response("onePole 0.7", hertz), hertz) ==
          Approx(first_samples(fmt::format("onePoleLag 0.7 {}", hertz), 1)[0]).epsilon(1e-6));
    CHECK(std::abs(response("onePole (poleAt 200)", 200)) == Approx(std::sqrt(0.5)).epsilon(1e-3));
}

TEST_CASE("resonator passes its own frequency unchanged, and an octave up less") {
    CHECK(std::abs(response("resonator 500 2", 500) - 1.0) < 1e-6);
    // The analogue band-pass: 1/sqrt(1 + q^2 (2 - 1/2)^2)
    CHECK(std::abs(response("resonator 500 2", 1000)) == Approx(1 / std::sqrt(10)).epsilon(0.01));
}

TEST_CASE("dcBlock takes out DC and leaves a tone") {
    CHECK(std::abs(first_samples("dcBlock 1", 24000).back()) < 1e-9);
    CHECK(std::abs(response("dcBlock", 440)) == Approx(1).epsilon(0.002));
}

TEST_CASE("release falls by 60 dB in its time") {
    const auto samples = first_samples("release 0.1 [1, 1]", 4802);
    CHECK(samples[1] == 1);
    CHECK(samples.back() == Approx(0.001));
}

TEST_CASE("phasor wraps, and randomStream is noise 0") {
    CHECK_THAT(first_samples("phasor (3*sr/8)", 4), near({0, 0.375, 0.75, 0.125}));
    CHECK(first_samples("randomStream", 9) == first_samples("noise 0", 9));
}
