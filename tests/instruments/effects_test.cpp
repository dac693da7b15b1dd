// The shipped effects.
#include "language/shipped.hpp"
#include "player.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;

namespace {

double gain_at(Player& effect, double hertz) {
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
        CHECK(gain_at(effect, hertz) == Approx(1 / std::hypot(1, hertz / 200)).epsilon(0.02));
    }
}

TEST_CASE("iir is a damped spring at any rate") {
    Player effect("iir", GENERATE(8000, 48000, 192000), 1);
    effect.synth().set_knob("cutoff", 200);
    effect.synth().set_knob("resonance", 5);
    for (const double hertz : {50, 200, 400}) {
        const double ratio = hertz / 200;
        CHECK(gain_at(effect, hertz) ==
              Approx(1 / std::hypot(1 - ratio * ratio, ratio / 5)).epsilon(0.02));
    }
}

TEST_CASE("an effect with no input plays its audition, and is bounded at its knobs' ends") {
    const std::string name = GENERATE("onepole", "iir");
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

TEST_CASE("every shipped file starts with a description, and draws no warning") {
    for (const ShippedFile& file : shipped_instruments()) {
        CAPTURE(file.name);
        CHECK(file.text.starts_with("-- "));
        CHECK(check_patch({std::string(file.name), std::string(file.text)}, {}).empty());
    }
}
