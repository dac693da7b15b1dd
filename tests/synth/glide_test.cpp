// Moving controls: they make no zipper noise, and what is live stays near what the text means.
#include "played.hpp"
#include "support/heap_calls.hpp"

#include <numbers>
#include <numeric>

namespace rondo::test {
namespace {

using Kind = ScoreEvent::Kind;
using Samples = std::vector<double>;

constexpr double rate = 48000;
constexpr std::size_t move_frames = 512;

enum class Moved : std::uint8_t { knob, controller, pressure, bend };

/// `k` goes from 0 to 1, whichever way it is moved.
std::string with_control(const std::string& text, Moved moved) {
    constexpr std::array sources{"param \"k\" 0.5 0 1", "cc 1", "pressure",
                                 "0.5 + log2 (freq/440)"};
    return "out = vel*(" + text + ")\nk = " + sources.at(static_cast<std::size_t>(moved));
}

/// MIDI's controllers have 128 values.
void move(Synth& synth, Moved moved, double k) {
    const double stepped = std::round(127 * k) / 127;
    if (moved == Moved::knob) {
        synth.remote().move_knob("k", k);
    } else if (moved == Moved::bend) {
        synth.remote().send({.kind = Kind::bend, .value = 12 * (k - 0.5)});
    } else {
        const std::size_t number = moved == Moved::pressure ? pressure_controller : 1;
        synth.remote().send({.kind = Kind::controller,
                             .controller = static_cast<std::uint8_t>(number),
                             .value = stepped});
    }
}

/// A second in which a hand swings `k` about 0.5, 1.5 times.
Samples swung(const std::string& text, Moved moved, double swing, Engine engine = Engine::native) {
    Track track = live_track(with_control(text, moved), {.engine = engine});
    move(track.synth(), moved, 0.5);
    track.synth().remote().send({.freq = 440, .velocity = 1});
    Samples heard;
    while (static_cast<double>(heard.size()) < rate) {
        const double seconds = static_cast<double>(heard.size()) / rate;
        move(track.synth(), moved, 0.5 + swing * std::sin(2 * std::numbers::pi * 1.5 * seconds));
        std::ranges::copy(listen(track, move_frames, 128).left, std::back_inserter(heard));
    }
    return heard;
}

/// In dB, the power of what lies over about 200 Hz from a tone of 1 kHz. Each pass of the filter
/// has zeros at the tone, and a gain near 1 from there on.
double zipper_level(Samples sound) {
    const auto power = [](const Samples& samples) {
        return std::inner_product(samples.begin() + 9600, samples.end(), samples.begin() + 9600,
                                  0.0);
    };
    const double whole = power(sound);
    const double twice_cosine = 2 * std::cos(2 * std::numbers::pi * 1000 / rate);
    const double radius = 1 - 2 * std::numbers::pi * 200 / rate;
    for (int pass = 0; pass < 3; ++pass) {
        std::array<double, 2> past{};
        for (double& sample : sound) {
            const double now = sample + radius * (twice_cosine * past[0] - radius * past[1]);
            sample = now - twice_cosine * past[0] + past[1];
            past = {now, past[0]};
        }
    }
    return 10 * std::log10(power(sound) / whole);
}

double difference_level(const Samples& heard, const Samples& meant) {
    double error = 0;
    for (std::size_t n = 0; n < meant.size(); ++n) {
        error += (heard[n] - meant[n]) * (heard[n] - meant[n]);
    }
    return 10 *
           std::log10(error / std::inner_product(meant.begin(), meant.end(), meant.begin(), 0.0));
}

} // namespace

TEST_CASE("a moving gain or cutoff makes no zipper noise") {
    const std::string text =
        GENERATE("k*sinusoid 1000", "gain (24*k - 24) (sinusoid 1000)",
                 "lowPass (500*4^k) 0.7 (sinusoid 1000)",
                 "sum [lowPass (500*j*2^k) 0.7 (sinusoid 1000) | j <- [1..8]]/8");
    const Moved moved = GENERATE(Moved::knob, Moved::controller, Moved::pressure, Moved::bend);
    const double swing = GENERATE(0.1, 0.5);
    CAPTURE(text, moved, swing);
    CHECK(zipper_level(swung(text, moved, swing)) < -70);
}

TEST_CASE("the measure of zipper noise hears a gain that steps") {
    CHECK(zipper_level(swung("floor (127*k)/127*sinusoid 1000", Moved::knob, 0.1)) > -60);
}

TEST_CASE("what is interpolated stays near what the lazy engine computes at each sample") {
    const std::string text =
        GENERATE("lowPass (500*4^k) 2 (noise 0)", "delayFrac (100 + 300*k) (sinusoid 500)",
                 "let y = sinusoid 300 + 0.7*delayFrac (2 + 90*k) y in y",
                 "lookupLinear (8*k) [sin j | j <- [0..9]]*sinusoid 500",
                 "let y = noise 0 + 0.7*lowPass 9000 1 (delayFrac ((9 + 150*k)*(1 + 0.01*sinusoid "
                 "5)) y) in y",
                 "smooth 0.05 k*sinusoid 500",
                 "delayFrac (clamp 1 999 (smooth 0.05 (sr/freq) + 300*k)) (sinusoid 500)",
                 "(k > 0.55)*sinusoid 500");
    CAPTURE(text);
    CHECK(difference_level(swung(text, Moved::knob, 0.2),
                           swung(text, Moved::knob, 0.2, Engine::lazy)) < -70);
}

TEST_CASE("a lossless rotation keeps its level, however long its pitch is moved") {
    const std::string rotation =
        "let { a = 1 : cos h*a - sin h*b; b = 0 : sin h*a + cos h*b; h = k } in a*a + b*b";
    CHECK(swung(rotation, Moved::knob, 0.4).back() == Approx(1).epsilon(1e-10));
}

TEST_CASE("a pedal jumps, and so does what comes with a note's start") {
    Track track = live_track("out = (gate*cc 64, freq + cc 1)", {});
    Synth& synth = track.synth();
    synth.note_on(0, 440, 1);
    synth.play({.kind = Kind::bend, .value = 12});
    synth.play({.kind = Kind::controller, .controller = 1, .value = 1});
    CHECK(listen(track, 1).right[0] == 881);
    synth.play({.kind = Kind::controller, .controller = 64, .value = 1});
    CHECK(listen(track, 1).left[0] == 1);
}

TEST_CASE("a render with bends and controllers is the same on both engines, at any block size") {
    std::string events = after(0, {0x90, 60, 99}) + after(7, {0x90, 67, 99});
    for (unsigned n = 0; n < 40; ++n) {
        events += after(1 + n % 5, {0xE0, 0, 64 + n * n % 23}) + after(n % 2, {0xB0, 1, 3 * n});
    }
    const Score score =
        score_in(midi_file(events + after(50, {0x80, 60, 0}) + after(0, {0x80, 67, 0})));
    const std::string text =
        "y = lowPass (freq*(2 + 6*cc 1)) 1 (saw freq) + 0.5*delayTuned freq (sr/freq) y";
    const Samples native = rendered(text, score, 9000, {}).left;
    CHECK((rendered(text, score, 9000, {}, 37).left == native));
    CHECK(difference_level(native, rendered(text, score, 9000, {.engine = Engine::lazy}).left) <
          -200);
}

TEST_CASE("moving controls allocates nothing, also before the code for ramps is ready") {
    const bool waits = GENERATE(false, true);
    const std::string text =
        "import pluck\nmaster s = lowPass (900 + 900*cc 1) 1 s\nout = pluck*volume";
    Synth synth(compile_patch({"test", text}, {}),
                {.voice_limit = 4, .is_live = true, .waits_for_ramps = waits});
    std::array<Samples, 2> block{Samples(200), Samples(200)};
    for (std::uint8_t n = 0; n < 100; ++n) {
        synth.remote().move_knob("decay", 1 + n % 7);
        const std::size_t before = heap_calls();
        synth.note_on(n, 100 + n, 1);
        synth.play({.kind = Kind::bend, .value = n % 3 / 2.0});
        synth.play({.kind = Kind::controller,
                    .controller = n % 2 == 0 ? std::uint8_t{1} : std::uint8_t{7},
                    .value = n / 99.0});
        const bool is_finite = synth.render({}, {block[0].data(), block[1].data()}, 200);
        REQUIRE(heap_calls() == before);
        REQUIRE(is_finite);
    }
}

} // namespace rondo::test
