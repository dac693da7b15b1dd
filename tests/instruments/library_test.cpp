// The delays, envelopes and small blocks of the library, against their formulas.
#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace rondo::test;

namespace {

constexpr double rate = 48000;

auto near(const std::vector<double>& expected) {
    return Catch::Matchers::Approx(expected).epsilon(1e-12).margin(1e-12);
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

TEST_CASE("iir says what is wrong with coefficients that are no lists") {
    const std::string call =
        GENERATE("iir 0.1 0.9 [1]", "iir [1] (noise 0) [1]", "iir [1..] [] [1]");
    CHECK_THROWS_WITH(first_samples(call, 1),
                      Catch::Contains("test:1:1: `iir` takes two lists of coefficients"));
}

TEST_CASE("adsr goes through its stages, and starts again from where it is") {
    const auto y = first_samples("adsr 0.01 0.1 0.5 0.2 (take 9600 1 ++ take 3200 0 ++ 1)", 13400);
    CHECK(y[239] == Approx(0.5));
    CHECK(std::ranges::max(y) == 1);
    CHECK(y[480 + 4800] == Approx(0.5 + 0.5 * 0.001).margin(1e-6));
    CHECK(y[9599 + 3200] == Approx(0.05).epsilon(1e-5)); // 20 dB in a third of its time
    CHECK(y[12799 + 240] == Approx(0.55).epsilon(1e-5));
    CHECK_THAT(first_samples("adsr 0 0 0.5 0 [1, 1]", 3), near({1, 0.5, 0}));
}

TEST_CASE("the small envelopes follow their formulas") {
    CHECK_THAT(first_samples("sr*elapsed", 3), near({0, 1, 2}));
    CHECK_THAT(first_samples("ramp 5 1 (2/sr)", 4), near({5, 3, 1, 1}));
    CHECK_THAT(first_samples("fall (3/sr)", 4), near({1, 0.1, 0.01, 0.001}));
    CHECK_THAT(first_samples("follower (3/sr) [-1, 0, 0.5]", 4), near({1, 0.1, 0.5, 0.05}));
    CHECK_THAT(first_samples("smooth (3/sr) (5 : 5 : 6)", 5), near({5, 5, 5.9, 5.99, 5.999}));
    CHECK_THAT(first_samples("slew sr [2.5, 2.5, 2.5]", 6), near({1, 2, 2.5, 1.5, 0.5, 0}));
    CHECK_THAT(first_samples("sampleHold (metronome (sr/4)) [1..]", 6), near({1, 1, 1, 1, 5, 5}));
    CHECK_THAT(first_samples("sequencer (sr/2) [7, 9]", 5), near({7, 7, 9, 9, 7}));
}

TEST_CASE("combs and echoes repeat an impulse") {
    CHECK_THAT(first_samples("comb (2/sr) 0.5 [1]", 5), near({0, 0, 1, 0, 0.5}));
    CHECK_THAT(first_samples("combWith (2/sr) delay [1]", 6), near({0, 0, 1, 0, 0, 1}));
    CHECK_THAT(first_samples("echo (2/sr) (-0.5) [1]", 5), near({1, 0, -0.5, 0, 0.25}));
    CHECK_THAT(first_samples("left (pingPong (1/sr) 0.5 [1])", 4), near({1, 0.5, 0, 0.125}));
    CHECK_THAT(first_samples("right (pingPong (1/sr) 0.5 [1])", 4), near({1, 0, 0.25, 0}));
    CHECK_THAT(first_samples("average 2 [2, 4]", 4), near({1, 3, 2, 0}));
    CHECK(first_samples("chorus 1 0 [1]", 721).back() == Approx(0.5)); // 15 ms
}

TEST_CASE("levels, sides and units") {
    const auto [expression, value] = GENERATE(table<std::string, double>({
        {"gain (-20) 3", 0.3},
        {"mix 0.25 4 8", 5},
        {"left (pan 0 1)", std::sqrt(0.5)},
        {"left (pan 1 1)", 0},
        {"right (pan (-1/3) 1)", 0.5},
        {"mono (stereo 1 3)", 2},
        {"right (widen 2 (1, 3))", 4},
        {"rescale 10 20 0.5", 17.5},
        {"transpose (-12) 440", 220},
        {"noteHz 81", 880},
        {"saturate 7 1", 1},
        {"saturate 0 0.3", 0.3},
        {"wavefold 3 1", -1},
        {"crush 2 sr 0.6", 0.5},
        {"tremolo 1 0.5 1", 0.75},
    }));
    CAPTURE(expression);
    CHECK_THAT(first_samples(expression, 1), near({value}));
}

TEST_CASE("a waveguide and a mode ring at their pitch, for their time") {
    const std::string program =
        GENERATE("y = plectrum 330 0.2 4000 + waveguide 330 2 1200 y", "mode 330 2 [1]");
    const Sound sound = Player(program, GENERATE(8000, 96000)).record(0.5).between(0.1, 0.5);
    CHECK(cents_between(frequency_near(sound, 330), 330) == Approx(0).margin(0.05));
    CHECK(decay_seconds(sound, 330) == Approx(2).epsilon(0.03));
}
