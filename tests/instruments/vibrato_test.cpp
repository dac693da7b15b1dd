#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace rondo::test;

namespace {

constexpr double tone_hertz = 1000;
const char* const tone = "sin (2*pi*phasor 1000)";

void check_swing(const Swing& swing, double rate, double cents, double tolerance) {
    CHECK(swing.highest_cents == Approx(cents).epsilon(tolerance));
    CHECK(swing.lowest_cents == Approx(-cents).epsilon(tolerance));
    CHECK(swing.rate == Approx(rate).epsilon(tolerance));
}

} // namespace

TEST_CASE("vibrato swings a tone by the cents and at the rate asked") {
    const double sample_rate = GENERATE(44100, 96000);
    const double rate = GENERATE(0.5, 5.0, 12.0);
    const double cents = GENERATE(10, 50, 200, 1200, 2400);
    CAPTURE(sample_rate, rate, cents);
    Player player(fmt::format("vibrato {} {} ({})", rate, cents, tone), sample_rate);
    const Sound sound = player.record(0.1 + 4 / rate).between(0.1, 0.1 + 4 / rate);
    check_swing(pitch_swing(sound, tone_hertz), rate, cents, 0.02);
    CHECK(rms(sound) == Approx(std::sqrt(0.5)).epsilon(0.01));
}

TEST_CASE("vibrato holds its depth and rate for two hours") {
    Player player("vibrato 5.3 50 (sin (2*pi*phasor 200))", 8000);
    for (int tick = 0; tick < 720; ++tick) {
        player.record(10);
    }
    check_swing(pitch_swing(player.record(4), 200), 5.3, 50, 0.02);
}

TEST_CASE("vibrato with no depth or no rate changes nothing") {
    const std::string arguments =
        GENERATE("5 0", "0 50", "0 0", "(param \"r\" 0 0 9) 50", "5 (param \"c\" 0 0 99)");
    CAPTURE(arguments);
    CHECK(peak(Player(fmt::format("vibrato {} (noise 1) - noise 1", arguments), 48000).record(1)) <
          1e-15);
}

TEST_CASE("vibrato is bounded whatever it is asked for") {
    const std::string arguments =
        GENERATE("1e-300 1200", "0.001 1e9", "(-5) (-50)", "1e9 100", "(9*noise 1) (99*noise 2)");
    CAPTURE(arguments);
    CHECK(peak(Player(fmt::format("vibrato {} ({})", arguments, tone), 48000).record(3)) < 1.1);
}

TEST_CASE("the flute's knobs set its vibrato") {
    const auto [rate, cents] = GENERATE(table<double, double>({{4, 50}, {7, 100}}));
    Player player("flute", 96000);
    player.synth().set_knob("vibratoRate", rate);
    player.synth().set_knob("vibrato", cents);
    // Sixteen periods at a time average out the breath noise.
    check_swing(pitch_swing(player.play({93}, 2).between(0.3, 2), 1760, 16), rate, cents, 0.05);
}
