// MIDI files and tunings, from the command line to the samples.
#include "cli/shell.hpp"
#include "support/midi_bytes.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>

using namespace rondo::test;
using Catch::Contains;

namespace {

std::vector<double> rendered(const Shell& shell, const std::string& arguments) {
    const Outcome outcome = shell("rondo render --format double -o out.wav " + arguments);
    CAPTURE(outcome.err);
    REQUIRE(outcome.status == 0);
    return decode(shell, "out.wav").channels.at(0);
}

} // namespace

TEST_CASE("a MIDI note starts on its sample, and its gate stays open under the pedal") {
    const Shell shell;
    shell.write("a.mid", midi_file(after(0, {0xB0, 64, 127}) + after(7, {0x90, 60, 127}) +
                                   after(10, {0x80, 60, 0}) + after(13, {0xB0, 64, 0})));
    std::vector<double> wanted(4410);
    std::fill(wanted.begin() + 309, wanted.begin() + 1323, 0.5); // 7 and 30 ms
    CHECK(largest_gap(rendered(shell, "-e 0.5*vel*gate --midi a.mid --rate 44100 --seconds 0.1"),
                      wanted) < 1e-9);
}

TEST_CASE("bend, controllers and pressure reach only the notes of their channel") {
    const Shell shell;
    shell.write("a.mid", midi_file(after(0, {0x90, 69, 9}) + after(0, {0x91, 57, 9}) +
                                   after(100, {0xB1, 101, 0}) + after(0, {100, 0}) +
                                   after(0, {6, 12}) + after(0, {0xE1, 0, 0}) +
                                   after(0, {0xB0, 74, 127}) + after(0, {0xD1, 127}) +
                                   after(900, {0x80, 69, 0}) + after(0, {0x81, 57, 0})));
    const std::vector<double> sound =
        rendered(shell, "-e 'freq/10000*(1 + cc 74 + 2*pressure)' --midi a.mid");
    CHECK(sound.at(43200) == Approx((2 * 440 + 3 * 110) / 1e4));
}

TEST_CASE("a note with no end is capped with a warning, and a last note keeps its tail") {
    const Shell shell;
    shell.write("a.mid", midi_file(after(0, {0x90, 69, 127})));
    const std::string patch = "-e 'y = 0.5 : (if gate then 1 else 0.999)*y' --midi a.mid";
    CHECK_THAT(shell("rondo bench " + patch).err, Contains("a.mid: no note-off for 1 note"));
    const double tail = std::log(1e-5 / 0.5) / std::log(0.999);
    CHECK(static_cast<double>(rendered(shell, patch).size()) == Approx(48000 + tail).margin(2));
}

TEST_CASE("five notes on four voices make no larger step than on five") {
    const Shell shell;
    std::string events;
    for (const unsigned key : {36U, 40U, 43U, 47U, 50U}) {
        events += after(37, {0x90, key, 127});
    }
    shell.write("a.mid", midi_file(events + after(900, {0xB0, 123, 0})));
    const auto largest_step = [](std::span<const double> sound) {
        return largest_gap(sound.subspan(1), sound.first(sound.size() - 1));
    };
    const std::vector<double> stolen = rendered(shell, "sine --midi a.mid --voices 4");
    const std::vector<double> whole = rendered(shell, "sine --midi a.mid --voices 5");
    CHECK(largest_gap(stolen, whole) == Approx(0.12).epsilon(0.01)); // one note is missing
    CHECK(largest_step(stolen) <= largest_step(whole));
}

TEST_CASE("the channels are chosen by --channels, and the drums are left out without it") {
    const Shell shell;
    std::string events;
    for (unsigned channel = 0; channel < 16; ++channel) {
        events += after(0, {0x90 + channel, 60, 9}) + after(10, {60, 0});
    }
    shell.write("a.mid", midi_file(events));
    const std::string bench = "rondo bench sine --midi - < a.mid";
    CHECK_THAT(shell(bench).out, Contains("score: 15 notes, 0.160000 s"));
    CHECK_THAT(shell(bench + " --channels all").out, Contains("score: 16 notes"));
    CHECK_THAT(shell(bench + " --channels 1,9-11").out, Contains("score: 4 notes"));
    for (const char* flag : {"--channels 0", "--channels 1,", "--channels 3-2", "--notes C4"}) {
        CHECK(shell(bench + ' ' + flag).status == 2);
    }
    shell.write("a.mid", midi_file(after(0, {0x99, 60, 9}) + after(10, {60, 0})));
    CHECK_THAT(shell(bench).err, Contains("try --channels 10"));
}

TEST_CASE("a tuning moves written notes and those of a file alike") {
    const Shell shell;
    shell.write("a.scl", "fifths\n1\n3/2\n");
    shell.write("a.kbm", "0\n0\n127\n60\n60\n200\n0\n");
    shell.write("a.mid", midi_file(after(0, {0x90, 62, 9}) + after(10, {62, 0})));
    const std::string music = GENERATE("--notes D4", "--midi a.mid");
    CHECK(rendered(shell, "-e freq/1000 --tuning a.scl --keymap a.kbm " + music).at(0) ==
          Approx(0.45));
}

TEST_CASE("a faulty MIDI or Scala file fails with its place, and writes nothing") {
    const Shell shell;
    shell.write("bad", "words\n1\nthree halves\n");
    const auto [flag, place] =
        GENERATE(std::pair("--midi", "bad: at byte 0:"), std::pair("--tuning", "bad:3:1:"));
    const Outcome outcome = shell(std::string("rondo render sine -o a.wav ") + flag + " bad");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains(place));
    CHECK(shell.names() == std::vector<std::string>{"bad"});
}

TEST_CASE("a flawed MIDI file is played, with a warning") {
    const Shell shell;
    shell.write("a.mid", midi_file(after(0, {0x90, 60, 128}) + after(9, {60, 0})));
    const Outcome outcome = shell("rondo bench sine --midi a.mid");
    CHECK_THAT(outcome.out, Contains("score: 1 notes"));
    CHECK_THAT(outcome.err, Contains("warning: a.mid: at byte 25:"));
}

TEST_CASE("a note of no length is held for 20 ms, and a key struck twice at once sounds once") {
    const Shell shell;
    const std::string hit = after(0, {0x99, 36, 127}) + after(0, {0x89, 36, 0});
    shell.write("a.mid", midi_file(hit + after(100, {0xB0, 1, 0}) + hit + hit));
    std::vector<double> wanted(1600);
    std::fill_n(wanted.begin(), 160, 0.25);
    std::fill_n(wanted.begin() + 800, 160, 0.25);
    const std::string music = " --midi a.mid --channels 10 ";
    const std::string way = GENERATE("--block 7", "--engine lazy", "--voices 1");
    CHECK(largest_gap(rendered(shell, "-e 0.25*gate --rate 8000 --seconds 0.2" + music + way),
                      wanted) < 1e-9);
    CHECK(std::ranges::max(rendered(shell, "drum" + music + way)) > 0.01);
}

TEST_CASE("controller 121 ends a key's pressure, and a new MPE zone ends old bends") {
    const Shell shell;
    const std::string end = after(100, {0x81, 69, 0});
    shell.write("a.mid", midi_file(after(0, {0x91, 69, 9}) + after(0, {0xA1, 69, 127}) +
                                   after(100, {0xB1, 121, 0}) + end));
    const std::vector<double> pressure = rendered(shell, "-e 0.5*pressure*gate --midi a.mid");
    CHECK(pressure.at(4799) == Approx(0.5));
    CHECK(pressure.at(4800 + 960) == 0);

    shell.write("a.mid",
                midi_file(after(0, {0xE1, 127, 127}) + after(0, {0xD1, 127}) +
                          after(0, {0xE0, 0, 0}) + after(0, {0xB0, 101, 0}) + after(0, {100, 6}) +
                          after(0, {6, 15}) + after(0, {0x91, 69, 9}) + end));
    CHECK(rendered(shell, "-e 'freq/1000 + pressure' --midi a.mid").at(0) == Approx(0.44));
}
