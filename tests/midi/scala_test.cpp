#include "midi/scala.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

namespace {

const double middle_c = 440 * std::pow(2, -9.0 / 12);

Tuning scala(const std::string& scale, const std::string& map = "") {
    return parse_scala({"a.scl", scale},
                       map.empty() ? std::nullopt : std::optional(Source{"a.kbm", map}));
}

Approx near(double freq) {
    return Approx(freq).epsilon(1e-12);
}

constexpr const char* triad = "triad\n3\n5/4\n3/2\n2\n";

} // namespace

TEST_CASE("a scale starts on middle C, and repeats at its last pitch") {
    const Tuning tuning =
        scala("\xEF\xBB\xBF! a.scl\r\n!\r\n\r\n 4 notes\r\n!\r\n -100. flat\r\n\t600.0!x\r\n"
              " 7 / 4\r\n\r\n3 a twelfth");
    CHECK(*tuning.frequency(60) == near(middle_c));
    CHECK(*tuning.frequency(61) == near(middle_c * std::pow(2, -1.0 / 12)));
    CHECK(*tuning.frequency(62) == near(middle_c * std::sqrt(2)));
    CHECK(*tuning.frequency(68) == near(middle_c * 9));
    CHECK(*tuning.frequency(59) == near(middle_c * 7 / 12));
}

TEST_CASE("what follows a value is ignored, even if it touches it") {
    const std::string fifth = GENERATE("701.955000865387cents", "3/2;fifth", "3/2,G", "3 / 2(5th)",
                                       "3/2\tG 701.955", "701.955000865387¢", "+3/2E4", "3/2E\\");
    const Tuning tuning = scala("a\n2notes\n" + fifth + "\n2;octave\n",
                                "3;size\n0\n127\n60(C)\n60\n200.0Hz\n2\n0;C\nx;none\n1,G\n");
    CHECK(*tuning.frequency(62) == near(300));
    CHECK(*tuning.frequency(63) == near(400));
    CHECK(!tuning.frequency(61));
}

TEST_CASE("a scale that may not mean what it says gets a warning") {
    const auto [scale, message] = GENERATE(table<std::string, std::string>({
        {"a\n1\n700cents\n",
         "a.scl:3:1: a pitch with no point is a ratio, 700/1; for cents write 700.0"},
        {"a\n2\n5/4\n3/2\n2/1\n",
         "a.scl:5:1: the scale counts 2 pitches, so those from here on are ignored"},
        {"a\n1\n700.0 cents\nthe end\n", ""},
    }));
    std::string warnings;
    parse_scala({"a.scl", scale}, {}, [&](const std::string& line) { warnings += line; });
    CHECK(warnings == message);
}

TEST_CASE("a keyboard map places the degrees, sets the pitch, and leaves keys silent") {
    const Tuning tuning = scala(triad, "5\n50\n70\n60\n62\n500.0\n3\n0\nx\n1\n2\n");
    CHECK(*tuning.frequency(60) == near(400));
    CHECK(*tuning.frequency(63) == near(600));
    CHECK(*tuning.frequency(67) == near(1000));
    CHECK(*tuning.frequency(58) == near(300));
    for (const std::size_t key : {61U, 64U, 45U, 75U}) {
        CHECK(!tuning.frequency(key));
    }
}

TEST_CASE("written notes move to the tuning, and those between keys stay between") {
    Score score;
    for (const double key : {61.0, 62.5, 60.0}) {
        score.events.push_back({.freq = note_frequency(key)});
    }
    const Score tuned = scala(triad, "0\n61\n127\n60\n60\n400\n0\n").retune(score);
    REQUIRE(tuned.events.size() == 2);
    CHECK(tuned.events[0].freq == near(500));
    CHECK(tuned.events[1].freq == near(std::sqrt(600 * 800)));
}

TEST_CASE("a fault in a scale or a map names its line") {
    const auto [scale, map, message] = GENERATE(table<std::string, std::string, std::string>({
        {"", "", "a.scl:1:1: the file ends before the number of pitches"},
        {"!\nx\nfive\n", "", "a.scl:3:1: the number of pitches must be"},
        {"x\n0\n", "", "a.scl:2:1: the number of pitches must be"},
        {"x\n2\n3/2\n", "", "a.scl:4:1: the file ends before pitch 2 of 2"},
        {"x\n1\n  3/0\n", "", "a.scl:3:3: `3/0` is not a pitch"},
        {"x\n1\n-3/2\n", "", "a.scl:3:1: `-3/2` is not a pitch"},
        {"x\n1\n701,9\n", "", "a.scl:3:1: `701,9` is not a pitch"},
        {"x\n1\n7\\12\n", "", "a.scl:3:1: `7\\12` is not a pitch"},
        {"x\n1\n2^(1/2)\n", "", "a.scl:3:1: `2^(1/2)` is not a pitch"},
        {"x\n1\n3/2/1\n", "", "a.scl:3:1: `3/2/1` is not a pitch"},
        {"x\n1\n3/x\n", "", "a.scl:3:1: `3/` is not a pitch"},
        {triad, "1\n0\n128\n", "a.kbm:3:1: the last key must be"},
        {triad, "1\n0\n127\n60\n60\n0\n", "a.kbm:6:1: the reference frequency must be"},
        {triad, "1\n0\n127\n60\n60\n440\n3\ny\n", "a.kbm:8:1: `y` is not a degree"},
        {triad, "1\n0\n127\n60\n60\n440\n3\nx\n", "a.kbm:5:1: the map leaves its reference key"},
    }));
    CHECK_THROWS_WITH(scala(scale, map), Catch::StartsWith(message));
}
