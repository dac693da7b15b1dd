#include "synth/safety/safety_stage.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <limits>
#include <numbers>

using namespace rondo;

namespace {

constexpr double rate = 48000;

std::vector<double> tone(double level, double hertz) {
    std::vector<double> samples(48000);
    for (std::size_t frame = 0; frame < samples.size(); ++frame) {
        samples[frame] =
            level * std::sin(2 * std::numbers::pi * hertz * static_cast<double>(frame) / rate);
    }
    return samples;
}

std::vector<double> processed(auto& stage, std::vector<double> samples) {
    stage.process({samples.data(), nullptr}, samples.size());
    return samples;
}

} // namespace

TEST_CASE("a signal up to full scale passes exactly as it is") {
    SafetyStage stage(rate, 1);
    CHECK((processed(stage, tone(1, 1000)) == tone(1, 1000)));
    CHECK_FALSE(stage.has_limited());
}

TEST_CASE("samples that are not finite become silence and disturb no others") {
    SafetyStage stage(rate, 1);
    CHECK(processed(stage, {0.5, std::nan(""), HUGE_VAL, -HUGE_VAL, -0.5}) ==
          std::vector<double>{0.5, 0, 0, 0, -0.5});
}

TEST_CASE("a loud tone is turned down to full scale, and keeps its shape") {
    const double level = GENERATE(1.001, 4.0, 1e9, std::numeric_limits<double>::max());
    SafetyStage stage(rate, 1);
    const std::vector<double> limited = processed(stage, tone(level, 40));
    const std::vector<double> ideal = tone(1, 40);
    double peak = 0;
    double distortion = 0;
    for (std::size_t frame = 0; frame < limited.size(); ++frame) {
        peak = std::max(peak, std::abs(limited[frame]));
        if (frame > 300) { // past the first crest
            distortion = std::max(distortion, std::abs(limited[frame] - ideal[frame]));
        }
    }
    CHECK(peak <= 1);
    CHECK(distortion < 1e-3);
    CHECK(stage.has_limited());
}

TEST_CASE("the gain comes back smoothly, and then exactly") {
    Limiter stage(rate, 1);
    processed(stage, {100});
    const std::vector<double> recovery = processed(stage, std::vector(96000, 0.5));
    CHECK(recovery.front() == Approx(0.005));
    CHECK(std::ranges::is_sorted(recovery));
    CHECK(std::ranges::adjacent_find(recovery, [](double a, double b) { return b - a > 2e-4; }) ==
          recovery.end());
    CHECK(recovery.back() == 0.5);
}

TEST_CASE("both sides are turned down together") {
    SafetyStage stage(rate, 2);
    double left = 0.5;
    double right = -2;
    stage.process({&left, &right}, 1);
    CHECK(left == 0.25);
    CHECK(right == -1);
}

TEST_CASE("lasting DC fades out with no step, and leaves the tone on it as it is") {
    const double offset = GENERATE(1.0, -0.01, 30.0);
    const std::vector<double> wanted = tone(0.25, 100);
    std::vector<double> shifted = wanted;
    for (double& sample : shifted) {
        sample += offset;
    }
    SafetyStage stage(rate, 1);
    const std::vector<double> first = processed(stage, shifted);
    CHECK(std::ranges::adjacent_find(
              first, [](double a, double b) { return std::abs(b - a) > 0.02; }) == first.end());
    processed(stage, shifted);
    const std::vector<double> third = processed(stage, shifted);
    CHECK(std::ranges::equal(third, wanted,
                             [](double a, double b) { return std::abs(a - b) < 1e-4; }));
}

TEST_CASE("the deepest bass is not taken for DC") {
    const std::vector<double> bass = tone(1, GENERATE(2, 16, 30));
    SafetyStage stage(rate, 1);
    for (int second = 0; second < 3; ++second) {
        CHECK((processed(stage, bass) == bass));
    }
}
