// The shipped instruments that play notes.
#include "player.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;

namespace {

Player steady_player(const std::string& name, double rate) {
    Player player(name, rate);
    if (name == "flute" || name == "violin") {
        player.synth().set_knob("vibrato", 0);
    }
    return player;
}

auto every_instrument() {
    return Catch::Generators::values<std::string>(
        {"sine", "euler", "karplus", "pluck", "coupled", "flute", "violin", "subtractive", "bell",
         "drum", "harmonics", "shaper", "wavesynth", "bass", "paperFlute"});
}

} // namespace

TEST_CASE("instruments are in tune, in the right octave, from 8 to 192 kHz") {
    const auto [name, lowest, highest, cents] =
        GENERATE(table<std::string, int, int, double>({{"sine", 21, 108, 0.01},
                                                       {"euler", 21, 108, 0.01},
                                                       {"pluck", 28, 100, 1},
                                                       {"flute", 60, 96, 3}}));
    const double rate = GENERATE(8000, 44100, 48000, 96000, 192000);
    Player player = steady_player(name, rate);
    for (int note = lowest; note <= highest && note_frequency(note) < rate / 3; note += 3) {
        CAPTURE(name, rate, note);
        const double hertz = note_frequency(note);
        const Sound sound = player.play({note}, 1).between(0.3, 1);
        const double heard = frequency_near(sound, hertz);
        CHECK(std::abs(cents_between(heard, hertz)) < cents);

        const double fundamental = std::abs(partial(sound, heard));
        CHECK(fundamental > 0.5 * rms(sound));
        CHECK(std::abs(partial(sound, heard / 2)) < 0.02 * fundamental);
    }
}

TEST_CASE("karplus has the period and the decay of its equation") {
    const double rate = GENERATE(8000, 48000, 192000);
    const double period = std::floor(rate / 440) + 0.5;
    const double hertz = rate / period;
    const Sound sound = Player("karplus", rate).play({69}, 0.6).between(0.2, 0.6);
    CHECK(cents_between(frequency_near(sound, hertz), hertz) == Approx(0).margin(0.1));
    const double kept_each_period = std::cos(M_PI / period);
    CHECK(decay_seconds(sound, hertz) ==
          Approx(-3 / std::log10(kept_each_period) / hertz).epsilon(0.02));
}

TEST_CASE("pluck decays in the time asked for, and stays in tune, at any brightness") {
    const double rate = GENERATE(8000, 48000, 192000);
    Player player("pluck", rate);
    for (const double decay : {0.5, 3.0, 30.0}) {
        for (const double brightness : {0.0, 1.0}) {
            player.synth().set_knob("decay", decay);
            player.synth().set_knob("brightness", brightness);
            for (const int note : {40, 60, 81}) {
                CAPTURE(rate, decay, brightness, note);
                const double hertz = note_frequency(note);
                const Sound sound = player.play({note}, 0.5).between(0.1, 0.5);
                CHECK(decay_seconds(sound, hertz) == Approx(decay).epsilon(0.05));
                CHECK(std::abs(cents_between(frequency_near(sound, hertz), hertz)) < 1);
            }
        }
    }
}

TEST_CASE("brightness keeps pluck's high partials ringing") {
    Player player("pluck", 48000);
    double darker = 0;
    for (const double brightness : {0.0, 0.5, 1.0}) {
        player.synth().set_knob("brightness", brightness);
        const double seconds = decay_seconds(player.play({57}, 0.2), 8 * 220);
        CHECK(seconds > 2 * darker);
        darker = seconds;
    }
}

TEST_CASE("instruments answer to velocity, have no DC, and keep their level at any rate") {
    const std::string name = GENERATE(every_instrument());
    std::vector<double> levels;
    for (const double rate : {8000, 48000, 192000}) {
        CAPTURE(name, rate);
        Player player(name, rate);
        const Sound loud = player.play({60}, 0.6, 1);
        CHECK(peak(loud) > 0.06);
        CHECK(peak(loud) < 0.16);
        CHECK(dc(loud.between(0.1, 0.6)) < 1e-4);
        CHECK(rms(player.play({60}, 0.6, 0.2)) < 0.5 * rms(loud));
        levels.push_back(rms(loud));
    }
    if (name != "karplus") { // whose decay follows the rate
        CHECK(decibels(std::ranges::max(levels) / std::ranges::min(levels)) < 1);
    }
}

TEST_CASE("an eight-note chord at full velocity does not clip") {
    const std::string name = GENERATE(every_instrument());
    CAPTURE(name);
    Player player(name, 48000);
    CHECK(peak(player.play({36, 48, 55, 60, 64, 67, 72, 76}, 2, 1)) < 1);
    CHECK(peak(player.play({60, 61, 62, 63, 64, 65, 66, 67}, 2, 1)) < 1);
}

TEST_CASE("every note is bounded and ends, at every corner of the knobs") {
    const std::string name = GENERATE(every_instrument());
    const double rate = GENERATE(8000, 192000);
    Player player(name, rate);
    const std::vector<Knob> knobs = player.synth().patch().knobs;
    // Past four knobs, an odd stride still takes each knob to both ends.
    const unsigned corners = 1U << knobs.size();
    for (unsigned corner = 0; corner < corners; corner += corners > 16 ? 9 : 1) {
        for (std::size_t k = 0; k < knobs.size(); ++k) {
            const bool is_high = (corner >> k & 1U) != 0;
            player.synth().set_knob(knobs[k].name, is_high ? knobs[k].highest : knobs[k].lowest);
        }
        CAPTURE(name, rate, corner);
        CHECK(peak(player.play({0, 21, 96, 108, 127}, 0.3, 1)) < 0.75);
    }
}

TEST_CASE("the flute speaks within 80 ms, however softly it is blown") {
    Player player = steady_player("flute", 48000);
    for (const int note : {60, 72, 96}) {
        for (const double velocity : {0.05, 1.0}) {
            CAPTURE(note, velocity);
            const Sound sound = player.play({note}, 0.5, velocity);
            CHECK(rms(sound.between(0.07, 0.08)) > 0.5 * rms(sound.between(0.4, 0.5)));
        }
    }
}

TEST_CASE("instruments ring on after their release, and then die away") {
    const auto [name, seconds] = GENERATE(table<std::string, double>({{"pluck", 0.5},
                                                                      {"flute", 0.5},
                                                                      {"coupled", 2},
                                                                      {"violin", 1},
                                                                      {"subtractive", 0.6},
                                                                      {"bell", 2},
                                                                      {"drum", 1}}));
    CAPTURE(name);
    Player player(name, 48000);
    player.synth().note_on(0, note_frequency(60), 0.8);
    const double held = rms(player.record(0.5).between(0.48, 0.5));
    player.synth().note_off(0);
    const Sound tail = player.record(seconds);
    CHECK(rms(tail.between(0.02, 0.04)) > 0.2 * held);
    CHECK(rms(tail.between(seconds - 0.1, seconds)) < 0.001 * held);
}

TEST_CASE("a note that is held very long keeps its pitch and level") {
    const auto [name, minutes, cents] = GENERATE(table<std::string, int, double>(
        {{"sine", 120, 0.01}, {"flute", 10, 3}, {"violin", 10, 3}}));
    CAPTURE(name);
    Player player = steady_player(name, 8000);
    player.synth().note_on(0, 220, 0.8);
    const double level = rms(player.record(2).between(1, 2));
    for (int minute = 0; minute < minutes; ++minute) {
        player.record(60);
    }
    const Sound late = player.record(1);
    CHECK(rms(late) == Approx(level).epsilon(0.02));
    CHECK(std::abs(cents_between(frequency_near(late, 220), 220)) < cents);
    CHECK(dc(late) < 1e-4);
}
