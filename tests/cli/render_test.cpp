#include "cli/shell.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>
#include <csignal>

using namespace rondo::test;
using Catch::Contains;
using Names = std::vector<std::string>;

TEST_CASE("render writes exactly round(seconds * rate) frames of what the equations say") {
    const std::string engine = GENERATE("native", "lazy");
    const Shell shell;
    shell.write("tone.rondo", steady_tone);
    const Outcome outcome =
        shell("rondo render tone.rondo -o a.wav --seconds 0.33333 --rate 44100 --engine " + engine);
    CHECK(outcome.status == 0);
    CHECK((outcome.out + outcome.err).empty());
    const Sound sound = decode(shell, "a.wav");
    CHECK(sound.rate == 44100);
    CHECK(largest_gap(sound.channels.at(0), sine(0.5, 440, 44100, 14700)) < 1e-7);
}

TEST_CASE("text may start with a minus, and knobs are set by name") {
    const Shell shell;
    shell(R"(rondo render -e '-param "a" 0 0 1 + param "b" 0 (-1) 1' --set a=0.5 --set b=-0.25 \
             --seconds 0.001 -o a.wav)");
    CHECK(decode(shell, "a.wav").channels.at(0) == std::vector(48, -0.75));
}

TEST_CASE("a file comes before a shipped instrument of the same name") {
    const Shell shell;
    shell("echo 0.5 > sine; rondo render sine --seconds 0.001 -o a.wav");
    CHECK(decode(shell, "a.wav").channels.at(0) == std::vector(48, 0.5));
}

TEST_CASE("the input sets the rate and length, and the output may replace it") {
    const Shell shell;
    shell("sox -r 22050 -n -b 32 a.wav synth 1 sine 441 vol 0.5\n"
          "rondo render -e 'input/2' --input a.wav --rate 44100 -o b.wav\n"
          "rondo render -e 'input/2' --input a.wav -o a.wav");
    const Sound replaced = decode(shell, "a.wav");
    CHECK(replaced.rate == 22050);
    CHECK(largest_gap(replaced.channels.at(0), sine(0.25, 441, 22050, 22050)) < 1e-6);
    CHECK(largest_gap(decode(shell, "b.wav").channels.at(0), sine(0.25, 441, 44100, 44100)) < 0.01);
}

TEST_CASE("an overload saturates and warns with the peak, unless it is normalized or float") {
    const Shell shell;
    const std::string render = "rondo render -e '1.5 : -0.75' --seconds 0.001 -o a.wav ";
    const Outcome clipped = shell(render);
    CHECK(clipped.status == 0);
    CHECK_THAT(clipped.err, Contains("1 sample clipped, peak 1.5"));
    CHECK(decode(shell, "a.wav").channels.at(0).at(0) == 1 - 0x1p-23);
    CHECK(shell(render + "--format float").err.empty());
    CHECK(shell(render + "--normalize").err.empty());
    CHECK(decode(shell, "a.wav").channels.at(0).at(1) == -0.5);
}

TEST_CASE("dither leaves a quiet tone over plain noise, with the same bytes on each run") {
    const auto [file, step] = GENERATE(table<std::string, double>(
        {{"a.wav --format pcm16", 0x1p-15}, {"a.flac --format pcm24", 0x1p-23}}));
    const Shell shell;
    const std::string name = file.substr(0, file.find(' '));
    const std::string render =
        "rondo render --dither --seconds 1 -e '(s, s); s = 2^" + std::to_string(std::ilogb(step)) +
        "*2*y; y = 0 : z; z = sin h : " + "2*cos h*z - y; h = 2*pi*1000/sr' -o " + file;
    REQUIRE(shell(render).err.empty());
    const std::string bytes = shell.read(name);
    shell(render + " --block 77 --threads 1");
    CHECK((shell.read(name) == bytes));

    // Rounding adds 1/12 of a step squared, and triangular noise 1/6. The tone's harmonics would
    // make the error repeat with its period of 48 frames.
    const Sound sound = decode(shell, name);
    const std::vector<double> tone = sine(2 * step, 1000, 48000, 48000);
    const auto correlation = [&](std::size_t other_side, std::size_t lag) {
        double sum = 0;
        for (std::size_t n = lag; n < tone.size(); ++n) {
            sum += (sound.channels.at(0).at(n) - tone[n]) *
                   (sound.channels.at(other_side).at(n - lag) - tone[n - lag]);
        }
        return sum / (48000 * step * step);
    };
    CHECK(correlation(0, 0) == Approx(0.25).margin(0.01));
    CHECK(correlation(0, 1) == Approx(0).margin(0.006));
    CHECK(correlation(0, 48) == Approx(0).margin(0.006));
    CHECK(correlation(1, 0) == Approx(0).margin(0.006));
}

TEST_CASE("dither clips nothing at full scale, and says where it has no effect") {
    const Shell shell;
    const std::string render = "rondo render -e 0.5 --seconds 0.01 --dither ";
    CHECK(shell(render + "--normalize --format pcm16 -o a.wav").err.empty());
    CHECK(std::ranges::min(decode(shell, "a.wav").channels.at(0)) == 1 - 0x1p-15);
    CHECK_THAT(shell(render + "--format float -o a.wav").err, Contains("--dither has no effect"));
    CHECK_THAT(shell(render + "-o a.ogg").err, Contains("--dither has no effect"));
}

TEST_CASE("FLAC comes from standard input, and damage in the input is warned of") {
    const Shell shell;
    const Outcome outcome = shell("sox -r 8000 -n -b 24 a.flac synth 2 sine 440 vol 0.5\n"
                                  "cat a.flac | rondo render -e input --input - -o a.wav\n"
                                  "head -c -9 a.flac | rondo render -e input --input - -o b.wav");
    CHECK(largest_gap(decode(shell, "a.wav").channels.at(0), sine(0.5, 440, 8000, 16000)) < 1e-6);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, Contains("warning: standard input: at ") && Contains("cut off"));
}

TEST_CASE("the bytes depend on the seed, and not on the clock, the locale or the block") {
    const Outcome outcome = Shell()(R"sh(set -e
        render() {
            for kind in wav flac ogg aiff 'aif --format float'; do
                rondo render -e '0.5*noise 1' --seconds 0.5 -o $1.$kind "${@:2}"
            done
        }
        render a
        sleep 1
        LC_ALL=de_DE.UTF-8 render b --block 77
        render c --seed 1
        cmp <(cat a.*) <(cat b.*) >&2
        ! cmp a.wav c.wav)sh");
    CAPTURE(outcome.err);
    CHECK(outcome.status == 0);
}

TEST_CASE("standard output gets the same WAV as a file") {
    const std::string render = GENERATE("rondo render sine", "rondo render sine --seconds 1");
    CHECK(Shell()(render + " -o a.wav && " + render + " -o - | cmp - a.wav").status == 0);
}

TEST_CASE("a closed pipe ends a render quietly") {
    const Outcome outcome = Shell()("rondo render -e 0.5 --seconds 1e6 -o - | head -c 4");
    CHECK(outcome.status == 0);
    CHECK(outcome.out == "RF64");
    CHECK(outcome.err.empty());
}

TEST_CASE("a terminal is refused sound, and is shown the progress of long work") {
    const Shell shell;
    const Outcome refused = shell("script -qec 'rondo render sine -o -' log");
    CHECK(refused.status == 1);
    CHECK_THAT(refused.out, Contains("is a terminal"));
    const Outcome shown = shell(R"(
        script -qfc 'echo $$ > pid; exec rondo render -e 0.5 --seconds 1e6 -o /dev/null' log &
        until grep -qs % log; do sleep .05; done
        kill $(cat pid); wait)");
    CHECK_THAT(shown.out, Contains("rendering [") && Contains("%"));
}

TEST_CASE("a signal during a render leaves the earlier file, and nothing else") {
    const int signal = GENERATE(SIGINT, SIGTERM);
    const Shell shell;
    shell.write("a.flac", "earlier");
    // The warning about --notes shows that the work has begun.
    const Outcome outcome = shell("signal=" + std::to_string(signal) + R"(
        rondo render -e 0.5 --notes C4 --seconds 1e6 -o a.flac 2> log &
        until test -s log; do sleep .05; done
        rm log; kill -$signal $!; wait $!)");
    CHECK(outcome.status == 128 + signal);
    CHECK(shell.names() == Names{"a.flac"});
    CHECK(shell.read("a.flac") == "earlier");
}

TEST_CASE("a sample that is not finite stops a render, with the time and the equation") {
    const std::string engine = GENERATE("native", "lazy");
    const Shell shell;
    const Outcome outcome =
        shell("rondo render -e 'pole = 1/(i - sr/2); i = 0 : i + 1' -o a.wav --engine " + engine);
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("-e:1:") && Contains("pole") && Contains("0.5"));
    CHECK(shell.names().empty());
}

TEST_CASE("a long render takes no more memory than a short one") {
    const auto [engine, seconds] = GENERATE(table<std::string, int>({{"native", 60}, {"lazy", 3}}));
    const Shell shell;
    const auto kilobytes = [&shell, engine = engine](int length) {
        return std::stol(shell("command time -f %M rondo render flute -o a.wav --engine " + engine +
                               " --notes A4:" + std::to_string(length))
                             .err);
    };
    // Keeping even the 24-bit samples would take 3,900 kB more for the shorter pair.
    CHECK(kilobytes(10 * seconds) < kilobytes(seconds) + 2000);
}

TEST_CASE("instruments render the same bytes on each run, whatever the block") {
    const std::string name = GENERATE("karplus", "pluck", "flute", "onepole");
    const std::string render = "rondo render " + name + " --format double --seconds 1 -o ";
    CHECK(Shell()(render + "a.wav && " + render + "b.wav --block 61 && cmp a.wav b.wav").status ==
          0);
}
