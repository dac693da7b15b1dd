#include "native/processors.hpp"
#include "synth/compiled_patch.hpp"
#include "synth/score.hpp"

#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>

namespace rondo::test {
namespace {

using Catch::Contains;

CompiledPatch sounding(const std::string& text, std::size_t notes = 1,
                       const CompileOptions& options = {}) {
    CompiledPatch patch = compile_patch({"test", text}, options);
    patch.voices->reserve(notes);
    for (std::size_t voice = 0; voice < notes; ++voice) {
        patch.voices->start(voice, {100.0 * static_cast<double>(voice + 1), 1, voice});
    }
    return patch;
}

std::vector<double> samples_of(const CompiledPatch& patch, std::size_t frames, std::size_t block) {
    std::vector<double> samples(frames);
    for (std::size_t done = 0; done < frames; done += block) {
        REQUIRE(patch.voices->render({}, {&samples[done]}, std::min(block, frames - done)));
    }
    return samples;
}

Fault fault_of(const std::string& text, std::size_t notes = 1) {
    const CompiledPatch patch = sounding(text, notes);
    std::vector<double> samples(20000);
    REQUIRE_FALSE(patch.voices->render({}, {samples.data()}, samples.size()));
    return patch.voices->explain_fault();
}

} // namespace

TEST_CASE("the block size changes no bit of a render") {
    const CompileOptions fixed{.is_fixed = true};
    const std::string text =
        "y = noise 0*vel + 0.9*onePole 0.3 (delayFrac (sr/freq + sin (phasor 9)) y)";
    const std::vector<double> whole = samples_of(sounding(text, 20, fixed), 3000, 3000);
    for (const std::size_t block : {1U, 7U, 64U, 257U}) {
        CHECK(samples_of(sounding(text, 20, fixed), 3000, block) == whole);
    }
}

TEST_CASE("the number of threads changes no bit") {
    const std::string text = "y = noise 0*vel + 0.9*ladder freq 0.5 (delayTuned freq (sr/freq) y)";
    const std::vector<double> alone = samples_of(sounding(text, 70), 3000, 500);
    for (const std::size_t threads : {2U, 5U}) {
        CHECK(samples_of(sounding(text, 70, {.threads = threads}), 3000, 500) == alone);
    }
}

TEST_CASE("linear loops that run along time keep their meaning, at any block size") {
    const std::string text = GENERATE(
        "y = 0.3 : noise 0 - 0.9*y", "y = noise 0 + 1.2*(0.5 : y) - 0.8*(0.1 : 0.5 : y)",
        "y = sin h : 2*cos h*y - (0:y); h = pi/4", "lowPass 30 5 (highPass 900 2 (noise 0))",
        "y = noise 0 + 0.9*onePole (param \"p\" 0.4 0 1) (delayBy 67 y)");
    const std::vector<double> lazy =
        samples_of(sounding(text, 1, {.engine = Engine::lazy}), 3000, 3000);
    for (const std::string& processor : processors()) {
        const CompileOptions fixed{.processor = processor, .is_fixed = true};
        const std::vector<double> whole = samples_of(sounding(text, 1, fixed), 3000, 3000);
        CAPTURE(text, processor);
        CHECK(std::ranges::equal(whole, lazy,
                                 [](double a, double b) { return std::fabs(a - b) < 1e-11; }));
        CHECK(samples_of(sounding(text, 1, fixed), 3000, 13) == whole);
    }
}

TEST_CASE("a low oscillator does not drift from its formula") {
    const std::vector<double> samples = samples_of(
        sounding("y = sin h : 2*cos h*y - (0:y); h = 1/256", 1, {.is_fixed = true}), 500000, 4096);
    // Its angle is that of the rounded coefficient.
    const long double angle = std::acos(static_cast<long double>(std::cos(1.0 / 256)));
    const long double last = std::sin(500000 * angle) * std::sin(1.0 / 256) / std::sin(angle);
    CHECK(std::fabs(samples.back() - last) < 1e-10);
}

TEST_CASE("a NaN that `min` turns into a number may lie outside the range that was inferred") {
    const std::string text = GENERATE("delayBy (min (sqrt (noise 0)*sr/freq) 3000) (noise 1)",
                                      "delayBy (min (sqrt (cc 1 - 0.5)*sr/freq) 3000) (noise 1)",
                                      "vel*atan (min (0.1*sqrt (noise 0)) 5)");
    const Score unbent;
    CAPTURE(text);
    CHECK(std::ranges::equal(
        samples_of(sounding(text, 1, {.is_fixed = true, .score = &unbent}), 5000, 99),
        samples_of(sounding(text, 1, {.engine = Engine::lazy}), 5000, 5000),
        [](double a, double b) { return std::fabs(a - b) < 1e-14; }));
}

TEST_CASE("what a delay holds lives on through an edit that narrows or removes its input") {
    const auto [before, after, expected] =
        GENERATE(std::tuple("atan (delayBy 100 (5 + 0*noise 0))",
                            "atan (delayBy 100 (0.05 + 0*noise 0))", std::atan(5.0)),
                 std::tuple("y = take 1 1 + 0.5*(0:y)", "y = 0.5*(0:y)", std::ldexp(1.0, -200)));
    const CompiledPatch old = sounding(before);
    samples_of(old, 200, 200);
    const CompiledPatch edited = sounding(after);
    REQUIRE(edited.voices->plan_migration(*old.voices));
    edited.voices->migrate_from(*old.voices);
    CHECK(samples_of(edited, 1, 1)[0] / expected == Approx(1));
}

TEST_CASE("a cascade that runs across lanes keeps its meaning, at any block size") {
    const std::string section =
        GENERATE("lowPass (900 + 300*k) 0.7", "peak (200*k) 2 (param \"db\" 3 0 9)",
                 "iir [0.2, 0.4, 0.1] [0.01*k, -0.35]", "onePole (k/50) . tanh");
    const int sections = GENERATE(3, 8, 37);
    const std::string text =
        "foldr (\\k -> " + section + ") (noise 0) [1.." + std::to_string(sections) + "]";
    const std::vector<double> lazy =
        samples_of(sounding(text, 1, {.engine = Engine::lazy}), 700, 700);
    const std::vector<std::string> names = processors();
    const CompileOptions options{.processor = names[(text.size() + 1) % names.size()]};
    const std::vector<double> whole = samples_of(sounding(text, 1, options), 700, 700);
    CAPTURE(text, options.processor);
    CHECK(std::ranges::equal(whole, lazy,
                             [](double a, double b) { return std::fabs(a - b) < 1e-11; }));
    CHECK(samples_of(sounding(text, 1, options), 700, 5) == whole);
}

TEST_CASE("a new note hears nothing of the one that had its lines") {
    const std::string length = GENERATE("sr/freq", "sr/freq + 9*phasor 50");
    const std::string text = "delayCubic (" + length + ") (take (100*vel) (noise 0) ++ vel)";
    const CompiledPatch used = sounding(text);
    samples_of(used, 9001, 9001);
    used.voices->start(0, {100, 1, 0});
    CHECK(samples_of(used, 2000, 77) == samples_of(sounding(text), 2000, 2000));
}

TEST_CASE("a smoothed length glides after a bend, and is steady again, as on the lazy engine") {
    const std::string text =
        "y = noise 0 + 0.9*delayTuned freq (min 999 (smooth 0.0001 (sr/freq))) y";
    std::array<std::vector<double>, 2> sounds;
    for (const Engine engine : {Engine::native, Engine::lazy}) {
        const CompiledPatch patch = sounding(text, 3, {.engine = engine});
        for (const double freq : {200.0, 3000.0, 90.0, 700.0}) {
            patch.voices->set_freq(1, freq);
            std::ranges::copy(samples_of(patch, 1111, 100),
                              std::back_inserter(sounds.at(static_cast<std::size_t>(engine))));
        }
    }
    CHECK(std::ranges::equal(sounds[0], sounds[1],
                             [](double a, double b) { return std::fabs(a - b) < 1e-11; }));
}

TEST_CASE("every lane of several full vectors is heard") {
    constexpr std::size_t notes = 70;
    const std::vector<double> samples =
        samples_of(sounding("y = sin h : 2*cos h*y - (0:y); h = freq/sr", notes), 500, 100);
    double expected = 0;
    for (std::size_t note = 1; note <= notes; ++note) {
        expected += std::sin(500 * 100.0 * static_cast<double>(note) / 48000);
    }
    CHECK(samples.back() == Approx(expected).margin(1e-9));
}

TEST_CASE("a patch too large for one stage keeps its meaning") {
    const std::string text = "vel*sum (map decay [1..300]); decay k = y where y = 1 : k/1000*y";
    const std::vector<double> samples = samples_of(sounding(text, 3), 4, 4);
    CHECK(samples[1] == Approx(3 * (300.0 * 301 / 2) / 1e3));
    CHECK(samples[2] == Approx(3 * (300.0 * 301 * 601 / 6) / 1e6));
}

TEST_CASE("a decay ends in zeros, not denormals") {
    const std::vector<double> samples = samples_of(sounding("y = 1 : 0.5*y"), 1100, 1100);
    CHECK(samples[1022] == std::numeric_limits<double>::min());
    CHECK(samples[1023] == 0);
}

TEST_CASE("a fault is traced to its equation and its sample") {
    const Fault direct =
        fault_of("out = 0.1*quiet + 1e-300*boom; quiet = noise 0; boom = 1 : 2*boom");
    CHECK(direct.frame == 1024);
    CHECK_THAT(direct.cause.message, Contains("`boom` became infinite"));

    const Fault delayed =
        fault_of("out = 0.5*delayBy 1000 root; root = sqrt (9.5 - i); i = 0 : i + 1");
    CHECK(delayed.frame == 1010);
    CHECK_THAT(delayed.cause.message, Contains("`root` became NaN"));

    const Fault in_one_note =
        fault_of("out = onePole 0.5 ratio; ratio = noise 0/(freq - 1300)", 20);
    CHECK(in_one_note.frame == 0);
    CHECK_THAT(in_one_note.cause.message, Contains("`ratio`"));
}

TEST_CASE("a stopped voice that blew up is not heard again") {
    const CompiledPatch patch = sounding("y = 1 : y*freq/100", 2);
    std::vector<double> samples(2000);
    REQUIRE_FALSE(patch.voices->render({}, {samples.data()}, samples.size()));
    patch.voices->stop(1);
    CHECK(samples_of(patch, 10, 10).back() == Approx(1));
}

TEST_CASE("lines too long and unknown processors are refused") {
    CHECK_THROWS_WITH(sounding("delayBy 1e12 (noise 0)"),
                      Contains("test:1:1") && Contains("clamp"));
    CHECK_THROWS_WITH(compile_patch({"test", "0"}, {.processor = "z80"}), Contains("`z80`"));
}

} // namespace rondo::test
