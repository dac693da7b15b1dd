#include "analysis/report.hpp"
#include "instruments/player.hpp"
#include "language/shipped.hpp"
#include "studio/analysis/sonification.hpp"

#include <catch2/catch.hpp>

#include <algorithm>

using namespace rondo;
using namespace rondo::analysis;
using Catch::Contains;

namespace {

Transfer analyse(const Request& request) {
    return transfer_of(linear_system_of(request), request);
}

std::string fraction_of(const Transfer& transfer) {
    return polynomial_text(transfer.b, {}) + " over " + polynomial_text(transfer.a, {});
}

} // namespace

TEST_CASE("H(z) is exact, and in lowest terms") {
    const auto [patch, fraction] = GENERATE(table<std::string, std::string>({
        {"y = 0.1*input + 0.9*delay y", "1/10 over 1 - 9/10 z^-1"},
        {"iir [1, -0.3, 0.02] [0.1] input", "1 - 1/5 z^-1 over 1"},
        {"average 3 input", "1/3 + 1/3 z^-1 + 1/3 z^-2 over 1"},
        {"y = iir [1, -cos 1] [] (iir [1] [cos 1] input)", "1 over 1"},
        {"delayFrac 2.25 input", "3/4 z^-2 + 1/4 z^-3 over 1"},
        {"tail (delayBy 3 input)", "z^-2 over 1"},
        {"input - input", "0 over 1"},
        {"if param \"on\" 1 0 1 then input else tanh input", "1 over 1"},
        {"smooth 0.1 (param \"g\" 0.5 0 1)*release 1 gate*input", "1/2 over 1"},
        {"out = delay input; master s = (s/2, s)", "1/2 z^-1 over 1"},
        {"mono (input, delay input)", "1/2 + 1/2 z^-1 over 1"},
        {"f = 0 : 1 : f + tail f", "z^-1 over 1 - z^-1 - z^-2"},
        {"n = 0 : n + 1", "z^-1 over 1 - 2 z^-1 + z^-2"},
        {"y = [1, 2] ++ y/2", "1 + 2 z^-1 over 1 - 1/2 z^-2"},
        {"out = n < 2; n = 0 : n + 1", "1 + z^-1 over 1"},
        {"y = take 5 (noise 0) ++ 0.5*(y + (0:y))", "1 over 1 - 1/2 z^-5 - 1/2 z^-6"},
        {"y = noise 0*fall 0.01 + delayBy 9 y/2", "1 over 1 - 1/2 z^-9"},
        {"iir (terms 3 t) [] input where t = 1 + x*t^2", "1 + z^-1 + 2 z^-2 over 1"},
    }));
    CAPTURE(patch);
    CHECK(fraction_of(analyse({{"", patch}})) == fraction);
}

TEST_CASE("a pole on the unit circle is not stable, and a loop that grows is named") {
    CHECK(analyse({{"", "y = sin 0.3 : 2*cos 0.3*y - (0:y)"}}).stability == Stability::marginal);
    CHECK(analyse({{"", "y = input + (1 - 1e-9)*delay y"}}).stability == Stability::stable);
    const Transfer growing = analyse({{"", "out = onePole 0.5 y\ny = input + 2*delayBy 48 y"}});
    CHECK(growing.stability == Stability::unstable);
    REQUIRE(growing.unstable_loops.size() == 1);
    CHECK(growing.unstable_loops[0].place.line == 2);
    CHECK_THAT(growing.unstable_loops[0].message, Contains("`y`") && Contains("every 1 ms"));
}

TEST_CASE("what is not linear, or varies in time, is refused with its operation and place") {
    const auto [patch, message] = GENERATE(table<std::string, std::string>({
        {"out = y\ny = input + tanh (0:y)", ":2:13: `y` is nonlinear: `tanh`"},
        {"input*input", "`*` multiplies two signals"},
        {"input*fall 1", "time-varying: `*`"},
        {"input*(elapsed < 100)", "time-varying: `*`"},
        {"delayBy (floor (9*phasor 1)) input", "the length of a delay changes"},
        {"take 9 input", "`take`"},
        {"0 : tail input", "`tail`"},
        {"y = 0.5 : y*y", "nonlinear"},
        {"out = abs y; y = 1 : -y/2", "`abs`"},
        {"sinusoid 100", "nonlinear"},
        {"out = tanh y; y = take 5 (noise 0) ++ y/2", "`tanh`"},
    }));
    CHECK_THROWS_WITH(analyse({{"", patch}}), Contains(message));
}

TEST_CASE("any equation can be analysed, at any setting of the knobs") {
    Request request{
        {"", "out = tanh (f a)\na = param \"g\" 1 0 4*input\nf s = y/2 where y = delay s"}};
    request.knobs = {{"g", 3}};
    for (const auto& [names, fraction] :
         {std::pair<std::vector<std::string>, std::string>{{"a"}, "3 over 1"},
          {{"f", "y"}, "3 z^-1 over 1"},
          {{"f"}, "1/2 z^-1 over 1"}}) {
        request.at = {names};
        CHECK(fraction_of(analyse(request)) == fraction);
    }
    request.knobs = {{"g", 5}};
    CHECK_THROWS_WITH(analyse(request), Contains("goes from 0 to 4"));
}

TEST_CASE("pluck's predicted pitch and decay are those of its sound") {
    const auto [note, rate] =
        GENERATE(std::pair(40, 48000.0), std::pair(69, 44100.0), std::pair(93, 96000.0));
    const std::string text(
        std::ranges::find(shipped_instruments(), "pluck", &ShippedFile::name)->text);
    const Transfer transfer = analyse({{"", text}, rate, note_frequency(note)});
    const test::Sound sound = test::Player("pluck", rate).play({note}, 1.2).between(0.1, 1.1);
    for (const Resonance& resonance : std::span(transfer.resonances).first(2)) {
        const double measured =
            test::frequency_near(sound, resonance.harmonic * note_frequency(note));
        CHECK(test::cents_between(measured, resonance.hz) == Approx(0).margin(0.05));
        CHECK(test::decay_seconds(sound, measured) ==
              Approx(resonance.decay_seconds).epsilon(0.01));
    }
}

TEST_CASE("a series can be heard as harmonics, as a filter and as a waveshaper") {
    const auto patch = [](const char* text, Sonification way,
                          series::Form form = series::Form::horner) {
        return patch_of_series({"", text}, form, way);
    };
    const test::Sound tone =
        test::Player(patch("-- a saw\n(-log (1 - x))", Sonification::harmonics), 48000)
            .play({69}, 1)
            .between(0.5, 1);
    CHECK(std::abs(test::partial(tone, 3 * 440) / test::partial(tone, 440)) ==
          Approx(1.0 / 3).epsilon(0.001));

    const Transfer filter = analyse({{"", patch("-- form: maclaurin\nout = sum + x^2\nsum = 2*x",
                                                Sonification::filter, series::Form::maclaurin)}});
    CHECK(fraction_of(filter) == "1/2 z^-1 + 1/2 z^-2 over 1");

    const test::Sound cubed = test::Player(patch("c = x^3", Sonification::waveshaper), 48000)
                                  .play({69}, 2)
                                  .between(1.5, 2);
    CHECK(std::abs(test::partial(cubed, 3 * 440) / test::partial(cubed, 440)) ==
          Approx(1.0 / 3).epsilon(0.001));
}
