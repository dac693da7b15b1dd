// The instruments under a pitch bend that jumps, which is the hardest kind.
#include "player.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;

namespace {

void bend(Player& player, double semitones) {
    player.synth().play({.kind = ScoreEvent::Kind::bend, .value = semitones});
}

} // namespace

TEST_CASE("a bent sine goes on from its phase, at its level, however its pitch jumps") {
    Player player("sine", 48000);
    player.synth().note_on(0, 440, 1);
    double phase = 2 * M_PI * 440 / 48000;
    double worst = 0;
    for (int round = 0; round < 20; ++round) {
        for (const double semitones : {0.0, 48.0, -48.0, 0.01, 2.0, -12.0}) {
            player.synth().patch().voices->set_freq(0, 440 * std::exp2(semitones / 12));
            for (const double sample : player.record(0.007).samples) {
                worst = std::max(worst, std::abs(sample - 0.12 * std::sin(phase)));
                phase += 2 * M_PI * 440 * std::exp2(semitones / 12) / 48000;
            }
        }
    }
    CHECK(worst < 1e-6);
}

TEST_CASE("a bent note reaches its new pitch, with its level and with no click") {
    const std::string name =
        GENERATE("euler", "pluck", "coupled", "flute", "violin", "subtractive", "bell", "drum");
    const double semitones = GENERATE(2, -7);
    CAPTURE(name, semitones);
    Player player(name, 48000);
    const std::vector<Knob> knobs = player.synth().patch().knobs;
    for (const auto& [knob, value] :
         {std::pair{"vibrato", 0}, {"detune", 0}, {"coupling", 0}, {"snares", 0}, {"decay", 4}}) {
        if (std::ranges::count(knobs, knob, &Knob::name) != 0) {
            player.synth().set_knob(knob, value);
        }
    }
    player.synth().note_on(0, 330, 0.8);
    Sound sound = player.record(0.5);
    bend(player, semitones);
    std::ranges::copy(player.record(0.7).samples, std::back_inserter(sound.samples));
    const double hertz = 330 * std::exp2(semitones / 12);
    CHECK(std::abs(cents_between(frequency_near(sound.between(0.7, 1.2), hertz), hertz)) < 3);

    const Sound before = sound.between(0.4, 0.5);
    const Sound after = sound.between(0.499, 0.6);
    CHECK(std::abs(decibels(rms(after) / rms(before))) < 4);
    CHECK(largest_step(after) < 2 * largest_step(before));
    CHECK(dc(sound.between(0.7, 1.2)) < 1e-3);
}
