// A live synth with real patches: expression, knob moves, replacement and blow-ups.
#include "support/heap_calls.hpp"
#include "synth/synth.hpp"

#include <catch2/catch.hpp>

#include <numbers>
#include <thread>

namespace rondo::test {
namespace {

using Kind = ScoreEvent::Kind;
using Samples = std::vector<double>;

constexpr std::size_t fade_frames = 960;

CompiledPatch compiled(const std::string& text, Engine engine = Engine::native) {
    return compile_patch({"live", text}, {.engine = engine});
}

Synth live(const std::string& text, Engine engine = Engine::native) {
    return {compiled(text, engine), {.voice_limit = 8, .is_live = true}};
}

Samples hear(Synth& synth, std::size_t frames) {
    Samples left(frames);
    Samples right(frames);
    for (std::size_t done = 0; done < frames; done += 100) {
        REQUIRE(synth.render({}, {&left[done], &right[done]},
                             std::min<std::size_t>(100, frames - done)));
    }
    return left;
}

double largest_difference(const Samples& a, const Samples& b) {
    double largest = 0;
    for (std::size_t n = 0; n < a.size(); ++n) {
        largest = std::max(largest, std::fabs(a[n] - b[n]));
    }
    return largest;
}

double largest_step(const Samples& samples) {
    return largest_difference({samples.begin() + 1, samples.end()}, samples);
}

double peak(const Samples& samples) {
    return largest_difference(samples, Samples(samples.size()));
}

} // namespace

TEST_CASE("bend, controllers and pressure reach the notes of their channel") {
    Synth synth =
        live("freq + 0.1*cc 1 + 0.01*pressure + 0*gate", GENERATE(Engine::native, Engine::lazy));
    synth.play({.kind = Kind::bend, .channel = 2, .value = 12});
    synth.play({.note = 1, .freq = 100, .channel = 2});
    synth.play({.note = 2, .freq = 30});
    CHECK(hear(synth, 1)[0] == Approx(230));
    synth.play({.kind = Kind::controller, .channel = 2, .controller = 1, .value = 0.5});
    synth.play({.kind = Kind::note_pressure, .note = 2, .value = 1});
    synth.play({.kind = Kind::bend, .value = -12});
    CHECK(hear(synth, 2 * fade_frames).back() == Approx(215.06).epsilon(1e-12));
    synth.play({.kind = Kind::note_off, .note = 1, .leaves_channel = true});
    synth.play({.kind = Kind::bend, .channel = 2, .value = 0});
    CHECK(hear(synth, 2 * fade_frames).back() == Approx(215.06).epsilon(1e-12));
    synth.play({.kind = Kind::all_sound_off});
    CHECK(hear(synth, 2 * fade_frames).back() == 0);
    CHECK(synth.sounding_notes() == 0);
}

TEST_CASE("an effect and a master hear the controllers of every channel") {
    Synth synth = live("out = cc 11 + cc 1; master s = s*cc 7");
    CHECK(hear(synth, 1)[0] == Approx(100.0 / 127));
    synth.play({.kind = Kind::controller, .channel = 5, .controller = 1, .value = 1});
    synth.play({.kind = Kind::controller, .channel = 9, .controller = 7, .value = 0.25});
    CHECK(hear(synth, 2 * fade_frames).back() == 0.5);
}

TEST_CASE("a knob glides in a straight line for 20 ms") {
    Synth synth = live("param \"level\" 0 0 1");
    synth.remote().move_knob("level", 1);
    const Samples heard = hear(synth, 1200);
    CHECK(largest_step(heard) == Approx(1.0 / fade_frames));
    CHECK(heard[fade_frames / 2] == Approx(0.5));
    CHECK(heard[fade_frames] == 1);
    CHECK(synth.remote().knob_values() == Samples{1});
    CHECK_THROWS_AS(synth.remote().move_knob("level", 2), ProgramError);
}

TEST_CASE("a swap to an equivalent patch leaves the samples unchanged") {
    const std::string first = R"(
out = vel*release 0.5 gate*(string + 0.1*tone)
string = take n (noise 0) ++ 0.499*(string + (0:string))
n = floor (sr/freq*param "stretch" 1 0.5 2)
tone = vibrato 5 20 y where { y = sin h : 2*cos h*y - (0:y); h = head (2*pi*freq/sr) }
master s = s + 0.3*wet where wet = delayBy 3000 (s + 0.7*onePole 0.4 wet))";
    const std::string reordered_and_renamed = R"(
master s = s + 0.3*echo where echo = delayBy 3000 (s + 0.7*onePole 0.4 echo)
tone = vibrato 5 20 y where { y = sin h : 2*cos h*y - (0:y); h = head (2*pi*freq/sr) }
-- a comment
n = floor (sr/freq*param "stretch" 1 0.5 2)
wire = take n (noise 0) ++ 0.499*(wire + (0:wire))
out = vel*release 0.5 gate*(wire + 0.1*tone))";
    const auto perform = [&](const std::optional<std::string>& second) {
        Synth synth = live(first);
        synth.note_on(1, 110, 0.5);
        hear(synth, 777);
        synth.note_on(2, 333, 0.8);
        hear(synth, 5000);
        synth.note_off(1);
        synth.play({.kind = Kind::bend, .value = 1});
        synth.set_knob("stretch", 1.5);
        synth.note_on(3, 50, 0.3);
        hear(synth, 123);
        if (second) {
            synth.remote().replace(compiled(*second));
        }
        Samples heard = hear(synth, 300);
        synth.note_on(4, 500, 1);
        std::ranges::copy(hear(synth, 9000), std::back_inserter(heard));
        return heard;
    };
    const Samples unswapped = perform(std::nullopt);
    REQUIRE(peak(unswapped) > 0.5);
    CHECK(largest_difference(perform(first), unswapped) == 0);
    CHECK(largest_difference(perform(reordered_and_renamed), unswapped) == 0);
}

TEST_CASE("samples, convolutions, wavetables and oversampled blocks go on through an edit") {
    const std::string first =
        GENERATE("out = vel*convolve (take 9000 (noise 1)/99) (sampler 0.7 (take 900 (noise 2)))",
                 "out = vel*wavetable [0, 1, 0.3, -1] freq",
                 "out = vel*oversample 4 (ladder 900 0.9 . comb 0.001 0.7) (saw freq)",
                 "import hall; import overdrive; out = vel*mono (hall (overdrive (saw freq)))");
    CAPTURE(first);
    const std::size_t before_edit = GENERATE(1000U, 1024U, 5001U);
    const auto perform = [&](bool is_edited) {
        Synth synth = live(first);
        hear(synth, 17);
        synth.note_on(1, 110, 1);
        hear(synth, before_edit - 17);
        if (is_edited) {
            synth.remote().replace(compiled(first + " + 0*lookup vel [1, 2]"));
        }
        const std::size_t calls = heap_calls();
        std::array<double, 4000> left{};
        std::array<double, 4000> right{};
        const bool is_finite = synth.render({}, {left.data(), right.data()}, left.size());
        const bool has_allocated = heap_calls() != calls;
        CHECK_FALSE(has_allocated);
        CHECK(is_finite);
        return Samples(left.begin(), left.end());
    };
    const Samples unedited = perform(false);
    REQUIRE(peak(unedited) > 0.1);
    CHECK(largest_difference(perform(true), unedited) < 1e-12);
}

TEST_CASE("a changed decay acts on a string that is already ringing") {
    const auto string = [](const std::string& loss) {
        return "i = 0 : i + 1; out = vel*y; y = take 100 (sin (2*pi*i/100)) ++ " + loss + "*y";
    };
    Synth synth = live(string("0.999"));
    synth.note_on(1, 480, 1);
    hear(synth, 1000);
    synth.remote().replace(compiled(string("0.9")));
    const Samples heard = hear(synth, 3000);
    CHECK(largest_step(heard) < 2 * std::numbers::pi / 100);
    // The eleventh trip had been written to the line before the swap.
    CHECK(heard[2025] == Approx(std::pow(0.999, 10) * std::pow(0.9, 20)));
}

TEST_CASE("an edit that adds to a loop, or lengthens its line, keeps what is in it") {
    Synth synth = live("y = [1] + 0.5*delayBy 2000 y");
    hear(synth, 500);
    synth.remote().replace(compiled("y = [0] + 0.25*tanh (delayBy 3000 y)"));
    CHECK(hear(synth, 3000)[2500] == Approx(0.25 * std::tanh(1.0)));
}

TEST_CASE("what cannot be matched is crossfaded, and held notes start again") {
    const Engine engine = GENERATE(Engine::native, Engine::lazy);
    Synth synth = live("a = vel : a", engine);
    synth.note_on(1, 440, 1);
    Samples heard = hear(synth, 100);
    synth.remote().replace(compiled("b = -vel : 0.9999*b", engine));
    std::ranges::copy(hear(synth, 2000), std::back_inserter(heard));
    CHECK(largest_step(heard) < 3.01 / fade_frames); // the fade's steepest slope is 1.5
    CHECK(heard.back() == Approx(-std::pow(0.9999, 1999)));
    synth.note_off(1);
    CHECK(hear(synth, 2000).back() == 0);
}

TEST_CASE("a knob keeps its value through an edit unless its default was edited") {
    Synth synth = live(R"(param "a" 0 0 9 + param "b" 0 0 90)");
    SynthRemote remote = synth.remote();
    remote.move_knob("a", 1);
    remote.move_knob("b", 10);
    remote.replace(compiled(R"((param "b" 20 0 90 + param "a" 0 0 9, 0))"));
    CHECK(hear(synth, 3000).back() == 21);
    remote.replace(compiled(R"(param "a" 0 0 9)"), Keep::held_notes);
    CHECK(hear(synth, 3000).back() == 0);
}

TEST_CASE("a probe shows any equation, summed over the notes, and changes no sound") {
    const std::string text = "out = 0.001*y where y = freq : 0.5*y\nspare = 100*freq\n"
                             "master s = twice where twice = 2*s";
    const std::size_t half = text.find("0.5*y");
    const auto [wanted, second] = GENERATE_COPY(table<Probe, double>({{{{"out", "y"}}, 150},
                                                                      {{{"spare"}}, 30000},
                                                                      {{{"master", "twice"}}, 0.3},
                                                                      {{{}, half, half + 5}, 75}}));
    Synth synth(compile_patch({"live", text}, {.probe = wanted}), {.is_live = true});
    synth.note_on(1, 100, 1);
    synth.note_on(2, 200, 1);
    Samples left(3);
    Samples right(3);
    Samples probe(3);
    REQUIRE(synth.render({}, {left.data(), right.data()}, 3, probe.data()));
    CHECK(left[1] == Approx(0.3));
    CHECK(probe[1] == Approx(second));
    CHECK_FALSE(
        compile_patch({"live", "out = 1; note = freq"}, {.probe = Probe{{"note"}}}).has_probe);
}

TEST_CASE("a blow-up silences only the voice at fault, and names its equation") {
    const Engine engine = GENERATE(Engine::native, Engine::lazy);
    Synth synth = live(
        "out = 0.5*root; root = sqrt (ramp*freq); ramp = 1/freq : ramp - (freq > 500)/1e5", engine);
    synth.note_on(1, 100, 1);
    synth.note_on(2, 1000, 1);
    synth.note_on(3, 200, 1);
    const Samples heard = hear(synth, 500);
    CHECK(heard[0] == Approx(1.5));
    CHECK(heard[150] == Approx(1));
    CHECK(synth.sounding_notes() == 2);
    const std::vector<Diagnostic> reports = synth.remote().collect();
    REQUIRE(reports.size() == 1);
    CHECK_THAT(reports[0].message, Catch::Contains("`root` became NaN"));
}

TEST_CASE("a growing loop is stopped long before it overflows, and a knob revives it") {
    Synth synth = live("out = 10*loop; loop = [0.01] + param \"gain\" 1.5 0 2*delayBy 50 loop");
    SynthRemote remote = synth.remote();
    CHECK(peak(hear(synth, 5000)) <= loudest_voice);
    CHECK(remote.is_silenced());
    CHECK_THAT(remote.collect().at(0).message, Catch::Contains("`loop` grew"));
    remote.move_knob("gain", 0.5);
    CHECK(hear(synth, 100)[50] == Approx(0.05));
    CHECK_FALSE(remote.is_silenced());
}

TEST_CASE("swaps, notes, knobs and blow-ups from another thread cost the audio thread no memory") {
    const auto patch = [](int n) {
        return "y = vel*noise 0 + param \"gain\" 0.9 0 4*onePole 0.3 (delayFrac (sr/freq) "
               "y)\nmaster s = delayBy " +
               std::to_string(100 * n) + " s";
    };
    Synth synth = live(patch(1));
    std::atomic<bool> is_done = false;
    std::size_t reports = 0;
    std::jthread steering([&, remote = synth.remote()]() mutable {
        for (int n = 2; n < 8 || reports == 0; ++n) {
            remote.send({.note = static_cast<NoteId>(n), .freq = 900, .velocity = 1});
            remote.move_knob("gain", n % 2 == 0 ? 4 : 2);
            remote.replace(compiled(patch(n)));
            reports += remote.collect().size();
        }
        is_done = true;
    });
    std::array<double, 128> left{};
    std::array<double, 128> right{};
    bool is_finite = true;
    const std::size_t before = heap_calls();
    while (!is_done) {
        is_finite = synth.render({}, {left.data(), right.data()}, left.size()) && is_finite;
    }
    CHECK(heap_calls() == before);
    CHECK(is_finite);
}

} // namespace rondo::test
