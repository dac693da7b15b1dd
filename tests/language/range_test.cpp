#include "signal/patch.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <random>

using namespace rondo;

namespace {

Range line_length(std::string text, double rate = 48000) {
    const Network network = unfold_patch({"t", std::move(text)}, rate, 1).voice;
    return network.length_of(*network.find(Op::delay));
}

} // namespace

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

TEST_CASE("a range holds every value that its operation can give") {
    const auto operation =
        static_cast<Arithmetic>(GENERATE(range(0, static_cast<int>(Arithmetic::select) + 1)));
    std::mt19937 random(1);
    std::uniform_int_distribution<int> quarters(-24, 24); // meets 0 and whole powers often
    for (int trial = 0; trial < 4000; ++trial) {
        std::array<Range, 3> ranges;
        std::array<double, 3> values{};
        for (std::size_t n = 0; n < 3; ++n) {
            std::array points{quarters(random) / 4.0, quarters(random) / 4.0,
                              quarters(random) / 4.0};
            std::ranges::sort(points);
            values.at(n) = points[1];
            ranges.at(n) =
                random() % 4 == 0 ? Range{points[1], points[1]} : Range{points[0], points[2]};
        }
        const double value = compute(operation, values[0], values[1], values[2]);
        CAPTURE(operation, values);
        REQUIRE((std::isnan(value) ||
                 range_of(operation, ranges[0], ranges[1], ranges[2]).contains(value)));
    }
}
