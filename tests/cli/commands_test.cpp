#include "cli/shell.hpp"

#include <catch2/catch.hpp>

#include <cmath>

using namespace rondo::test;
using Catch::Contains;
using Catch::StartsWith;

TEST_CASE("every command has help with examples") {
    const std::string command = GENERATE("", "gui", "render", "play", "bench", "series", "analyze",
                                         "check", "list", "devices");
    const Outcome help = Shell()("rondo " + command + " --help");
    CHECK(help.status == 0);
    CHECK_THAT(help.out, Contains("Examples:\n  rondo") && Contains("\n  rondo " + command));
    CHECK(help.err.empty());
}

TEST_CASE("`help` is --help, and --version gives the version") {
    const Shell shell;
    CHECK(shell("rondo help").out == shell("rondo --help").out);
    CHECK(shell("rondo help play").out == shell("rondo play --help").out);
    CHECK_THAT(shell("rondo --version").out, Catch::Matches(R"(rondo \d+\.\d+\.\d+\n)"));
}

TEST_CASE("bad usage has status 2, bad input has 1, and both name the cause") {
    const auto [words, status, cause] = GENERATE(table<std::string, int, std::string>({
        {"rendre sine", 2, "did you mean `render`?"},
        {"render sine --ouput a.wav", 2, "did you mean `--output`?"},
        {"bench sine --notes C4 E4", 2, "`E4` is one argument too many"},
        {"check sine pluck", 2, "`pluck` is one argument too many"},
        {"list --markdown", 2, "requires --library"},
        {"render sine", 2, "--output is required"},
        {"render -o a.wav", 2, "name one patch"},
        {"render sine -e 1 -o a.wav", 2, "name one patch"},
        {"render sine -o a.wav --loud", 2, "--loud"},
        {"render sine -o a.wav --format mp3", 2, "--format: `mp3` is not pcm16"},
        {"bench sine --seconds -1", 2, "--seconds: `-1` is not a number from 0"},
        {"bench sine --seconds nan", 2, "--seconds: `nan`"},
        {"bench sine --seconds 0,5", 2, "with a point"},
        {"bench sine --seconds ''", 2, "--seconds"},
        {"bench sine --rate 0", 2, "--rate: `0` is not a whole number"},
        {"bench sine --rate 44.1", 2, "--rate: `44.1`"},
        {"bench sine --block 0", 2, "--block: `0`"},
        {"bench sine --voices 0", 2, "--voices: `0`"},
        {"bench sine --seed -1", 2, "--seed: `-1`"},
        {"bench sine --engine fast", 2, "native or lazy"},
        {"bench sine --set gain", 2, "NAME=VALUE"},
        {"bench sine --set gain=inf", 2, "`inf` is not a number"},
        {"bench sine --midi - --input -", 2, "only one file can come from standard input"},
        {"render sien -o a.wav", 1, "did you mean `sine`?"},
        {"render 'y = 1' -o a.wav", 1, "after -e"},
        {"render . -o a.wav", 1, "Is a directory"},
        {"render sine -o a.txt", 1, "must end in .wav"},
        {"render sine -o a.wav --notes 'C4 H4'", 1, "--notes:1:4: "},
        {"render sine -o a.wav --input none.wav", 1, "none.wav: No such file"},
        {"render sine -o a.wav --processor abacus", 1, "abacus"},
        {R"(bench -e 'param "gain" 1 0 2' --set volume=1)", 1,
         "rondo: the patch has no knob `volume`"},
        {R"(bench -e 'param "gain" 1 0 2' --set gain=3)", 1, "0 to 2"},
    }));
    CAPTURE(words);
    const Shell shell;
    const Outcome outcome = shell("rondo " + words);
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, Contains(cause));
    CHECK(outcome.out.empty());
    CHECK(shell.names().empty());
}

TEST_CASE("of an option that is given twice the last counts, with a warning") {
    const auto [words, result, warning] = GENERATE(table<std::string, std::string, std::string>({
        {"bench -e input --input none.wav --input b.wav", "80 frames",
         "--input is given twice, and only the last, `b.wav`, counts\nhint: a patch has one input"},
        {"bench sine --notes C4 --notes 'D4 E4'", "2 notes", "write them in one text"},
        {R"(bench -e 'param "a" 0 0 1' --set a=1 --set a=0.25)", "rms: 0.25", "--set a is given"},
        {"series x -n 1 --terms 2 -n 3 --format lines", "0\n1\n0\n", "--terms is given 3 times"},
        {"render sine -o c.wav -o d.wav; ls", "b.wav\nd.wav\n", "--output is given twice"},
        {"bench -e 1 --seconds 1 --seconds 1", "48000 frames", ""},
    }));
    CAPTURE(words);
    const Shell shell;
    const Outcome outcome = shell("sox -r 8000 -n b.wav synth 0.01 sine 100; rondo " + words);
    CHECK_THAT(outcome.out, Contains(result));
    CHECK_THAT(outcome.err, Contains(warning));
    CHECK(outcome.err.empty() == warning.empty());
}

TEST_CASE("check is silent on a good patch, and gives place and caret on a bad one") {
    const Shell shell;
    const Outcome good = shell("rondo check sine");
    CHECK(good.status == 0);
    CHECK((good.out + good.err).empty());

    shell.write("bad patch.rondo", "out = y\ny = 1 + fraq\n");
    const Outcome bad = shell("rondo check 'bad patch.rondo'");
    CHECK(bad.status == 1);
    CHECK_THAT(bad.err,
               StartsWith("bad patch.rondo:2:9: ") && Contains("y = 1 + fraq") && Contains("^~~~"));
}

TEST_CASE("list describes the instruments and their knobs") {
    const Outcome list = Shell()("rondo list");
    CHECK(list.status == 0);
    CHECK_THAT(list.out, Contains("\nsine ") && Contains("\nflute ") && Contains("vibratoRate="));
}

TEST_CASE("bench --live loops its input, and --move swings a knob by a fifth") {
    const Shell shell;
    const auto rms = [&](const std::string& words) {
        const Outcome bench = shell("rondo bench --live " + words);
        REQUIRE_THAT(bench.out, Contains("\nrms: "));
        return std::stod(bench.out.substr(bench.out.find("rms: ") + 5));
    };
    REQUIRE(shell("rondo render -e '0.5*sinusoid 100' --seconds 0.01 -o a.wav").status == 0);
    CHECK(rms("-e '4*input' --input a.wav --seconds 1") == Approx(std::sqrt(2)).epsilon(1e-4));
    const std::string knob = R"(-e 'param "k" 0.5 0 1 - 0.5' )";
    CHECK(rms(knob) == 0);
    CHECK(rms(knob + "--move k --seconds 20") == Approx(0.1 / std::sqrt(2)).epsilon(0.01));
    CHECK_THAT(shell("rondo bench --live --move j " + knob).err, Contains("`j`"));
    CHECK_THAT(shell("rondo bench --move k " + knob).err, Contains("--live"));
    CHECK_THAT(shell("rondo bench --live --engine lazy " + knob).err, Contains("lazy engine"));
    CHECK_THAT(shell("rondo bench --live -e 'y = 1 : 2*y'").err, Contains("`y`"));
}

TEST_CASE("bench gives the RMS of both sides, whatever the block") {
    const std::string block = GENERATE("7", "256");
    const Outcome bench = Shell()("rondo bench -e '(3, 4)' --seconds 0.1 --block " + block);
    REQUIRE_THAT(bench.out, Contains("4800 frames") && Contains("speed: ") && Contains("\nrms: "));
    CHECK(std::stod(bench.out.substr(bench.out.find("rms: ") + 5)) == Approx(std::sqrt(12.5)));
}
