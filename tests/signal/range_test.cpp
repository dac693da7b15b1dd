#include "signal/patch.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <random>

using namespace rondo;

namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

Network network_of(const std::string& text, double rate = 48000) {
    return unfold_patch({"test", text}, rate, 1).voice;
}

Range line_length(const std::string& text, double rate = 48000) {
    const Network network = network_of(text, rate);
    return network.length_of(*network.find(Op::delay));
}

} // namespace

TEST_CASE("every operation's value lies in the range worked out for it") {
    const auto operation =
        static_cast<Arithmetic>(GENERATE(range(0, static_cast<int>(Arithmetic::select) + 1)));
    std::vector<double> points{-1e300, 1e300};
    for (int quarters = -28; quarters <= 28; ++quarters) { // meets 0 and whole powers often
        points.push_back(quarters / 4.0);
    }
    std::mt19937 random(1);
    for (int trial = 0; trial < 20000; ++trial) {
        std::array<Range, 3> ranges{};
        std::array<double, 3> values{};
        for (std::size_t n = 0; n < 3; ++n) {
            std::array<double, 3> drawn{};
            std::ranges::generate(drawn, [&] { return points[random() % points.size()]; });
            std::ranges::sort(drawn);
            ranges.at(n) = {random() % 8 == 0 ? -unbounded : drawn[0],
                            random() % 8 == 0 ? unbounded : drawn[2]};
            if (random() % 4 == 0) {
                ranges.at(n) = {drawn[1], drawn[1]};
            }
            values.at(n) = drawn[1];
        }
        const double value = compute(operation, values[0], values[1], values[2]);
        const Range range = range_of(operation, ranges[0], ranges[1], ranges[2]);
        if (!std::isnan(value) && !range.contains(value)) {
            CAPTURE(operation, values, ranges[0].lowest, ranges[0].highest, ranges[1].lowest,
                    ranges[1].highest);
            FAIL(value << " is not from " << range.lowest << " to " << range.highest);
        }
    }
    SUCCEED();
}

TEST_CASE("a patch's range follows from its constants, knobs, clamps and freq") {
    const auto [text, lowest, highest] = GENERATE(table<std::string, double, double>({
        {"sr/freq", 48000.0 / 13000, 6000},
        {R"(10*param "a" 1 (-2) 3 + vel)", -20, 31},
        {"clamp 2 5 input", 2, 5},
        {"100 + 50*sin input", 50, 150},
        {"sin (1 + gate)", std::sin(1), 1},
        {"n*n where n = noise 0", 0, 1},
        {"2^(3*noise 0)", 0.125, 8},
        {"if input > 0 then 3 else 7", 3, 7},
        {"delayBy 5 (2 + gate)", 0, 3},
        {"p = 0 : frac (p + 0.01)", 0, 1},
        {"1/noise 0", -unbounded, unbounded},
    }));
    CAPTURE(text);
    const Network network = network_of(text);
    CHECK(network.ranges.at(network.root).lowest == Approx(lowest));
    CHECK(network.ranges.at(network.root).highest == Approx(highest));
}

TEST_CASE("a line's size comes from the range of its length") {
    CHECK(line_length("delayBy 7.9 input") == Range{7, 7});
    CHECK(line_length("delayBy (sr/freq) input") == Range{3, 6000});
    CHECK(line_length("delayBy (sr/freq) input", 8000) == Range{2, 1000});
    CHECK(line_length("delayBy (sr*param \"t\" 1 0.5 2) input") == Range{24000, 96000});
    CHECK(line_length("delayBy (clamp 2 9 input) input") == Range{2, 9});
    CHECK(line_length("delayBy (5 + 10*sin input) input") == Range{0, 15});
    CHECK(line_length("delayBy (if gate then 3 else 8) input") == Range{3, 8});
    CHECK(line_length("delayBy n input where n = 1 : min 10 (abs n + 1)") == Range{1, 10});
    CHECK(line_length("delayBy input input").highest == Range{}.highest);
}

TEST_CASE("freq stops at half of a low sample rate") {
    const Network network = network_of("freq", 8000);
    CHECK(network.ranges.at(network.root) == Range{8, 4000});
}

TEST_CASE("a line closes a loop only if its length cannot go under 1") {
    CHECK_NOTHROW(network_of("y = input + delayBy (1 + gate) y"));
    CHECK_THROWS_WITH(network_of("y = input + delayBy (0.9 + gate) y"),
                      Catch::Contains("cannot go under 1"));
}

TEST_CASE("lines in series add their memories, and lines side by side do not") {
    CHECK(network_of("delayBy 100 (delayBy 30 input)").memory_frames == 130);
    CHECK(network_of("delayBy 100 input + delayBy 30 input").memory_frames == 100);
}
