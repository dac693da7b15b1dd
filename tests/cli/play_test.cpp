// `rondo play` on real sound servers, heard from another process.
#include "cli/shell.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

using namespace rondo::test;
using Catch::Contains;

namespace {

/// From the first sample that is not silent to the last.
std::span<const double> audible(const std::vector<double>& samples) {
    const auto sounds = [](double sample) { return std::abs(sample) > 1e-4; };
    const auto first = std::ranges::find_if(samples, sounds);
    return {first, std::find_if(samples.rbegin(), std::reverse_iterator(first), sounds).base()};
}

/// Only an unbroken sinusoid of this pitch obeys y(n) = 2 cos(h) y(n-1) - y(n-2). At 440 Hz and an
/// amplitude of 0.5, a cent off leaves 2e-6, and one lost sample 1e-3 or more.
double largest_departure_from_pitch(std::span<const double> y, double freq, double rate) {
    const double factor = 2 * std::cos(2 * std::numbers::pi * freq / rate);
    double largest = 0;
    for (std::size_t n = 2; n < y.size(); ++n) {
        largest = std::max(largest, std::abs(y[n] - factor * y[n - 1] + y[n - 2]));
    }
    return largest;
}

} // namespace

TEST_CASE("a sine reaches a JACK server at its pitch with no break, and Ctrl-C ends it cleanly") {
    // The server runs at 48 kHz only, so the last one has to be tuned anew.
    const std::string flags = GENERATE("--engine native", "--engine lazy", "--rate 44100");
    const Shell shell;
    shell.write("tone.rondo", steady_tone);
    const Outcome outcome =
        shell("REC_SECS=3 virtual-card jack heard.wav rondo play tone.rondo " + flags);
    CAPTURE(flags, outcome.err);
    REQUIRE(outcome.status == 0);

    const Sound heard = decode(shell, "heard.wav");
    REQUIRE(heard.channels.size() == 2);
    // The recorder connects one side after the other.
    const auto left = std::span(heard.channels[0]).last(2 * 48000);
    const auto right = std::span(heard.channels[1]).last(2 * 48000);
    CHECK(std::ranges::max(left) == Approx(0.5).margin(1e-3));
    CHECK(largest_departure_from_pitch(left, 440, 48000) < 1e-6);
    CHECK(largest_gap(left, right) == 0);
}

TEST_CASE("play ends by itself, once its last sample has been heard") {
    const Shell shell;
    const Outcome outcome = shell("virtual-card pulse heard.wav rondo play --seconds 1 "
                                  "-e 'if i < sr - 100 then flip else 0.5; "
                                  "flip = 0.25 : -flip; i = 0 : i + 1'");
    CAPTURE(outcome.err);
    REQUIRE(outcome.status == 0);
    const Sound heard = decode(shell, "heard.wav");
    const std::span<const double> sound = audible(heard.channels.at(0));
    REQUIRE(sound.size() >= 100);
    CHECK(largest_gap(sound.last(100), std::vector(100, 0.5)) == 0);
}

TEST_CASE("a sound server that dies is reported, and nothing hangs") {
    const Outcome outcome = Shell()(R"(virtual-card pulse heard.wav bash -c '
        rondo play -e 0.1 --seconds 3 2> log &
        until grep -qs Playing log; do sleep .05; done
        kill -KILL $VCARD_PID; wait $!; status=$?; cat log; exit $status')");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.out, Contains("lost the audio device") && Contains("did not come back"));
}

TEST_CASE("a sample that is not finite ends play with the equation at fault") {
    const Outcome outcome = Shell()(
        "virtual-card pulse heard.wav rondo play -e 'pole = 0.1/(i - sr/4); i = 0 : i + 1'");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("-e:1:") && Contains("pole"));
}

TEST_CASE("devices lists the outputs, and play takes one by name") {
    const Outcome outcome = Shell()(R"(virtual-card pulse heard.wav bash -c '
        rondo devices && rondo play -e 0 --seconds 0 --device DEF && rondo play sine --device tuba')");
    CHECK_THAT(outcome.out, Contains("default (ALSA)") && Contains("MIDI inputs:"));
    CHECK_THAT(outcome.err, Contains("Playing on default") && Contains("no audio output `tuba`"));
    CHECK(outcome.status == 1);
}

TEST_CASE("with no sound card, play says so in one line and devices is calm") {
    const Shell shell;
    const Outcome play = shell("virtual-card none - rondo play sine");
    CHECK(play.status == 1);
    CHECK_THAT(play.err, Contains("no sound card") && Contains("rondo render"));
    CHECK(std::ranges::count(play.err, '\n') == 1);

    const Outcome devices = shell("virtual-card none - rondo devices");
    CHECK(devices.status == 0);
    CHECK_THAT(devices.out, Contains("Audio devices: none"));
    CHECK(devices.err.empty());
}
