// Each model does what its physics, or its formula, says.
#include "player.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;

TEST_CASE("the violin's string sticks to the bow and slips once a period, however it is bowed") {
    // The string's speed under the bow, where the bow's own is 1.
    Player player("import violin\nfromBridge + fromNut + push", GENERATE(44100, 96000));
    for (const double force : {0.0, 1.0}) {
        for (const double position : {0.11, 0.19}) {
            player.synth().set_knob("force", force);
            player.synth().set_knob("position", position);
            for (int note = 55; note <= 96; note += 4) {
                CAPTURE(player.synth().rate(), force, position, note);
                const std::vector<double> speed =
                    player.play({note}, 0.65).between(0.15, 0.65).samples;
                double slips = 0;
                double stuck = 0;
                double held = 0;
                const double period = player.synth().rate() / note_frequency(note);
                for (const double now : speed) {
                    // A slip's edge may waver, so the next counts only after a hold of 5% of a
                    // period.
                    if (now < 0 && held > 0.05 * period) {
                        ++slips;
                    }
                    held = now < 0 ? 0 : held + 1;
                    stuck += std::abs(now - 1) < 0.1 ? 1 : 0;
                }
                CHECK(slips == Approx(0.5 * note_frequency(note)).margin(2));
                // Helmholtz: it slips for the bow's share of the string, and a rounded kink more.
                CHECK(stuck / static_cast<double>(speed.size()) ==
                      Approx(1 - position).margin(0.13));
            }
        }
    }
}

TEST_CASE("the violin is in tune while a period has 20 samples, and its bridge feels a sawtooth") {
    const double rate = GENERATE(8000, 44100, 48000, 192000);
    Player player("import violin\ntoBridge", rate);
    for (int note = 55; note <= 93 && note_frequency(note) < rate / 20; note += 2) {
        CAPTURE(rate, note);
        const Sound sound = player.play({note}, 0.8).between(0.3, 0.8);
        const double heard = frequency_near(sound, note_frequency(note));
        CHECK(std::abs(cents_between(heard, note_frequency(note))) < 3);
        for (const int k : {2, 3}) {
            CHECK(std::abs(partial(sound, k * heard) / partial(sound, heard)) ==
                  Approx(1.0 / k).epsilon(0.25));
        }
    }
}

TEST_CASE("coupled strings in unison have the two decays of their normal modes") {
    Player player("coupled", GENERATE(8000, 48000, 192000));
    player.synth().set_knob("detune", 0);
    player.synth().set_knob("decay", 8);
    player.synth().set_knob("coupling", 0.5);
    // Together they lose twice the bridge's 2 nepers a second, besides their own friction.
    CHECK(decay_seconds(player.play({57}, 0.5).between(0.1, 0.5), 220) ==
          Approx(std::log(1000) / (4 + std::log(1000) / 8)).epsilon(0.03));

    // Against each other they leave the bridge still.
    Player opposed("import coupled\nfirst - second + 0*gate", player.synth().rate());
    opposed.synth().set_knob("detune", 0);
    opposed.synth().note_on(0, 220, 1);
    CHECK(decay_seconds(opposed.record(0.5).between(0.1, 0.5), 220) == Approx(8).epsilon(0.03));
}

TEST_CASE("the second string answers only to partials that it shares with the first") {
    Player player("import coupled\nsecond", 48000);
    player.synth().set_knob("detune", 0);
    const auto answer = [&](double interval) {
        player.synth().set_knob("interval", interval);
        return rms(player.play({57}, 0.5).between(0.3, 0.5));
    };
    CHECK(answer(12) > 10 * answer(6));
    player.synth().set_knob("coupling", 0);
    CHECK(answer(12) == 0);
}

TEST_CASE("shepard climbs at its speed, and after one octave or thirty is where it began") {
    Player player("shepard", 8000);
    player.synth().set_knob("speed", 0.05);
    const Sound sound = player.record(21);
    const auto pitch_at = [](const Sound& all, double seconds, double near) {
        return cents_between(frequency_near(all.between(seconds - 0.1, seconds + 0.1), near), near);
    };
    for (const double seconds : {0.5, 5.0, 10.0}) {
        CHECK(pitch_at(sound, seconds, 500 * std::exp2(0.05 * seconds)) == Approx(0).margin(0.5));
    }
    CHECK(pitch_at(sound, 20, 500) == Approx(0).margin(0.5));
    // Eight tones under sin^2, of which the power is the same wherever they stand.
    const double level = 0.08 * std::sqrt(8 * 3.0 / 8 / 2);
    for (int second = 1; second < 20; ++second) {
        CHECK(rms(sound.between(second, second + 1)) == Approx(level).epsilon(0.01));
    }
    for (int minute = 0; minute < 10; ++minute) {
        player.record(60);
    }
    CHECK(pitch_at(player.record(20), 19, 500) == Approx(0).margin(0.5));
}

TEST_CASE("the bell clangs at its ratio, and clears to its note") {
    Player player("bell", GENERATE(8000, 48000, 192000));
    const Sound sound = player.play({57}, 5, 1);
    const auto clang = [&](double from) {
        const Sound part = sound.between(from, from + 0.2);
        return std::abs(partial(part, 4.5 * 220) / partial(part, 220));
    };
    CHECK(clang(0) > 1);
    CHECK(clang(4) < 0.05);
    CHECK(decay_seconds(sound.between(4, 5), 220) == Approx(5).epsilon(0.01));
    CHECK(cents_between(frequency_near(sound.between(1, 2), 220), 220) == Approx(0).margin(0.01));
}

TEST_CASE("the drum starts sharp, sinks to its note, and has the modes of a round skin") {
    Player player("drum", GENERATE(8000, 48000, 192000));
    player.synth().set_knob("snares", 0);
    player.synth().set_knob("decay", 2);
    const Sound sound = player.play({57}, 0.8, 1);
    CHECK(cents_between(frequency_near(sound.between(0.04, 0.12), 225), 220) > 30);
    const Sound late = sound.between(0.4, 0.8);
    CHECK(decay_seconds(late, 220) == Approx(2).epsilon(0.01));
    for (const int order : {0, 1, 2}) {
        const double guess = 220 * std::array{1.0, 1.6, 2.14}.at(static_cast<std::size_t>(order));
        const double zero = 2.40483 * frequency_near(late, guess) / 220;
        CHECK(std::cyl_bessel_j(order, zero) == Approx(0).margin(0.001));
    }
}

TEST_CASE("subtractive is in tune, and its filter opens with velocity and then closes") {
    Player player("subtractive", GENERATE(8000, 48000, 192000));
    player.synth().set_knob("detune", 0);
    const auto brightness = [](const Sound& part) {
        return std::abs(partial(part, 10 * 220) / partial(part, 220));
    };
    const Sound hard = player.play({57}, 1.5, 1);
    const Sound soft = player.play({57}, 0.1, 0.2);
    CHECK(brightness(hard.between(0, 0.1)) > 5 * brightness(hard.between(1.4, 1.5)));
    CHECK(brightness(hard.between(0, 0.1)) > 5 * brightness(soft));
    CHECK(cents_between(frequency_near(hard.between(1, 1.5), 220), 220) == Approx(0).margin(0.1));
}
