// The shipped effects.
#include "language/shipped.hpp"
#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <numeric>

using namespace rondo;
using namespace rondo::test;

namespace {

double tone_gain(Player& effect, double hertz) {
    const double rate = effect.synth().rate();
    std::vector<double> tone(frames_in(0.4, rate));
    for (std::size_t frame = 0; frame < tone.size(); ++frame) {
        tone[frame] = std::sin(2 * M_PI * hertz * static_cast<double>(frame) / rate);
    }
    return std::abs(partial(effect.process(tone).between(0.2, 0.4), hertz));
}

} // namespace

TEST_CASE("onepole is an RC low-pass at any rate") {
    Player effect("onepole", GENERATE(8000, 48000, 192000), 1);
    effect.synth().set_knob("cutoff", 200);
    for (const double hertz : {50, 200, 800}) {
        CHECK(tone_gain(effect, hertz) == Approx(1 / std::hypot(1, hertz / 200)).epsilon(0.02));
    }
}

TEST_CASE("iir is a damped spring at any rate") {
    Player effect("iir", GENERATE(8000, 48000, 192000), 1);
    effect.synth().set_knob("cutoff", 200);
    effect.synth().set_knob("resonance", 5);
    for (const double hertz : {50, 200, 400}) {
        const double ratio = hertz / 200;
        CHECK(tone_gain(effect, hertz) ==
              Approx(1 / std::hypot(1 - ratio * ratio, ratio / 5)).epsilon(0.02));
    }
}

TEST_CASE("pink falls by 3 dB an octave, as 1/sqrt (1 - 1/z) does") {
    Player effect("pink", 48000, 1);
    for (const double hertz : {2000, 4000, 8000}) {
        const double ideal = 0.2 / std::sqrt(2 * std::sin(M_PI * hertz / 48000));
        // The series is cut off after 96 terms, which leaves a ripple.
        CHECK(decibels(tone_gain(effect, hertz) / ideal) == Approx(0).margin(1.1));
    }
}

TEST_CASE("thiran is an allpass filter that delays the lows by 3.4 samples") {
    Player effect("thiran", 48000, 1);
    effect.synth().set_knob("dry", 0);
    std::vector<double> impulse(200);
    impulse[0] = 1;
    const Sound response = effect.process(impulse);
    CHECK(std::arg(gain_at(response, 100)) == Approx(-3.4 * 2 * M_PI * 100 / 48000));
    CHECK(std::abs(gain_at(response, 20000)) == Approx(1));
}

TEST_CASE("an effect with no input plays its audition, and is bounded at its knobs' ends") {
    const std::string name = GENERATE("onepole", "iir", "reverb");
    const double rate = GENERATE(8000, 48000, 192000);
    CAPTURE(name, rate);
    Player effect(name, rate);
    const Sound audition = effect.record(5);
    CHECK(peak(audition) > 0.05);
    CHECK(peak(audition) < 1);
    CHECK(dc(audition) < 0.002);
    for (const Knob& knob : effect.synth().patch().knobs) {
        for (const double value : {knob.lowest, knob.highest}) {
            effect.synth().set_knob(knob.name, value);
            CHECK(peak(effect.record(1).between(0.5, 1)) < 1);
        }
    }
}

TEST_CASE("reverb's lows die in its time at any rate, and `damping` twice as soon") {
    const double rate = GENERATE(8000, 48000, 192000);
    const double time = GENERATE(1.0, 3.0);
    CAPTURE(rate, time);
    const auto seconds_at = [&](double hertz, double q) {
        const std::string band = fmt::format("bandPass {} {}", hertz, q);
        Player room(fmt::format("{0} ({0} (reverb 1 {1} 2000 1 [1]))", band, time), rate);
        const Sound sound = room.record(time);
        const double fall =
            rms(sound.between(0.1 * time, 0.5 * time)) / rms(sound.between(0.6 * time, time));
        return 0.5 * time * 60 / decibels(fall);
    };
    CHECK(seconds_at(250, 1) == Approx(time).epsilon(0.12));
    CHECK(seconds_at(2000, 8) == Approx(time / 2).epsilon(0.12));
}

TEST_CASE("reverb's tail is dense, and differs from side to side") {
    const auto tail = [](const char* side) {
        return Player(fmt::format("import reverb\n{} (room [1])", side), 48000)
            .record(0.4)
            .between(0.3, 0.4);
    };
    const Sound left = tail("left");
    const Sound right = tail("right");
    // Separate echoes would leave most samples near 0. Of Gaussian noise, 32% exceed its RMS.
    const double level = rms(left);
    const auto loud =
        std::ranges::count_if(left.samples, [&](double x) { return std::abs(x) > level; });
    CHECK(static_cast<double>(loud) / 4800 == Approx(0.32).margin(0.04));
    const double shared =
        std::inner_product(left.samples.begin(), left.samples.end(), right.samples.begin(), 0.0);
    CHECK(std::abs(shared) / (4800 * level * rms(right)) < 0.2);
    CHECK(rms(right) == Approx(level).epsilon(0.2));
}

TEST_CASE("an imported room is the master of an imported instrument") {
    Player dry("pluck", 48000);
    Player effect("reverb", 48000, 1);
    Player both("import pluck\nimport reverb\nout = pluck\nmaster s = room s", 48000);
    const Sound expected = effect.process(dry.play({57}, 0.3).samples);
    CHECK(rms(expected) > 0.01);
    CHECK_THAT(both.play({57}, 0.3).samples,
               Catch::Matchers::Approx(expected.samples).margin(1e-9));
}

TEST_CASE("every shipped file starts with a description, and draws no warning") {
    for (const ShippedFile& file : shipped_instruments()) {
        CAPTURE(file.name);
        CHECK(file.text.starts_with("-- "));
        CHECK(compile_patch({std::string(file.name), std::string(file.text)}, {}).warnings.empty());
    }
}
