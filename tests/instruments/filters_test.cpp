// The library's filters against their analogue prototypes, and under abuse.
#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace rondo::test;

namespace {

using Complex = std::complex<double>;
using Prototype = Complex (*)(Complex);

// Each is for a corner at 1 radian a second, q = 2 and a gain of 100 (40 dB).
Complex spring(Complex s) {
    return s * s + s / 2.0 + 1.0;
}

Complex low_shelf(Complex s) {
    const Complex slope = std::sqrt(20.0) * s;
    return 10.0 * (s * s + slope + 10.0) / (10.0 * s * s + slope + 1.0);
}

} // namespace

TEST_CASE("filters are the bilinear transforms of their analogue prototypes") {
    const auto [block, prototype] = GENERATE(table<std::string, Prototype>({
        {"lowPass hz 2", +[](Complex s) { return 1.0 / spring(s); }},
        {"highPass hz 2", +[](Complex s) { return s * s / spring(s); }},
        {"bandPass hz 2", +[](Complex s) { return s / 2.0 / spring(s); }},
        {"notch hz 2", +[](Complex s) { return (s * s + 1.0) / spring(s); }},
        {"stateVariable hz 2 1 (-1) 1", +[](Complex s) { return spring(-s) / spring(s); }},
        {"peak hz 2 40",
         +[](Complex s) { return (s * s + 5.0 * s + 1.0) / (s * s + s / 20.0 + 1.0); }},
        {"lowShelf hz 40", low_shelf},
        {"highShelf hz 40", +[](Complex s) { return low_shelf(1.0 / s); }},
        {"lowPass1 hz", +[](Complex s) { return 1.0 / (s + 1.0); }},
        {"highPass1 hz", +[](Complex s) { return s / (s + 1.0); }},
        {"ladder hz 0.75", +[](Complex s) { return 1.0 / (std::pow(s + 1.0, 4) + 3.0); }},
    }));
    const double rate = GENERATE(8000, 96000);
    // The impulse is too small for the ladder to saturate.
    const Sound response = Player(fmt::format("1e6*{} [1e-6]\nhz = 1000", block), rate).record(0.2);
    for (const double hertz : {30, 500, 1000, 1400, 3900}) {
        CAPTURE(block, rate, hertz);
        const Complex s(0, std::tan(M_PI * hertz / rate) / std::tan(M_PI * 1000 / rate));
        CHECK(std::abs(gain_at(response, hertz) - prototype(s)) < 1e-6);
    }
}

TEST_CASE("biquad follows SciPy's difference equation") {
    const auto [a1, a2] =
        GENERATE(table<double, double>({{-1.8, 0.9}, {1.2, 0.5}, {0.1, -0.6}, {0, 0}}));
    std::vector<double> expected{0.3, -0.7 - a1 * 0.3};
    for (std::size_t n = 2; n < 50; ++n) {
        expected.push_back((n == 2 ? 0.2 : 0) - a1 * expected[n - 1] - a2 * expected[n - 2]);
    }
    CHECK_THAT(first_samples(fmt::format("biquad 0.3 (-0.7) 0.2 ({}) ({}) [1]", a1, a2), 50),
               Catch::Matchers::Approx(expected).epsilon(1e-10).margin(1e-12));
}

TEST_CASE("allpass and diffuse leave every frequency at its level") {
    const std::string block = GENERATE("allpass 0.003 0.7", "allpass 0.001 (-0.5)", "diffuse 1");
    const Sound response = Player(block + " [1]", 48000).record(1);
    CHECK(peak(response) < 0.8);
    for (const double hertz : {0, 111, 1234, 20000}) {
        CHECK(std::abs(gain_at(response, hertz)) == Approx(1).epsilon(1e-6));
    }
}

TEST_CASE("a filter swept past 0 and past sr/2, at any speed, is bounded and recovers") {
    const std::string block = GENERATE(
        "lowPass hz 10", "highPass hz 10", "bandPass hz 10", "notch hz 10", "peak hz 2 12",
        "lowShelf hz 12", "highShelf hz 12", "ladder hz 0.9", "lowPass1 hz", "highPass1 hz",
        "onePole (poleAt hz)", "biquad 0.01 0 (-0.01) (-1.98*cos (2*pi*hz/sr)) 0.98");
    CAPTURE(block);
    // A slow sweep, a fast one, and jumps at every sample; then a second at rest.
    const char* const swept = "if elapsed < 1 then lfo 2 (-sr) sr else if elapsed < 2 then lfo 900 "
                              "(-sr) sr else if elapsed < 3 then sr*noise 1 else 1000";
    const auto heard = [&](const char* hertz) {
        return Player(fmt::format("{} (0.1*noise 0)\nhz = {}", block, hertz), 48000).record(4);
    };
    const Sound sound = heard(swept);
    CHECK(peak(sound) < 10);
    CHECK_THAT(sound.between(3.99, 4).samples,
               Catch::Matchers::Approx(heard("1000").between(3.99, 4).samples).margin(1e-9));
}
