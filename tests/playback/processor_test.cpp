// The audio callback, called by hand.
#include "language/shipped.hpp"
#include "playback/audio_processor.hpp"
#include "support/heap_calls.hpp"
#include "support/sounds.hpp"
#include "synth/notes.hpp"

#include <catch2/catch.hpp>

#include <future>
#include <numeric>

using namespace rondo;
using namespace rondo::test;

namespace {

struct Card {
    explicit Card(const RendererOptions& options) : renderer(options), processor(renderer) {}

    std::vector<double> pull(std::size_t frames, std::size_t channels,
                             const std::vector<float>& input = {}) {
        std::vector<float> samples(frames * channels, NAN);
        processor.fill({samples, channels, input, input.size() / frames});
        return {samples.begin(), samples.end()};
    }

    Renderer renderer;
    AudioProcessor processor;
};

RendererOptions playing(const std::string& text, Engine engine = Engine::native) {
    return {.source = {"-e", text}, .engine = engine, .is_live = true};
}

} // namespace

TEST_CASE("the callback never allocates or frees, as notes start, are stolen and end") {
    const Folder folder;
    folder.run("sox -r 44100 -n in.wav synth 0.3 sine 440 sine 660 vol 0.2");
    RendererOptions options = playing(R"(
out = y*gate + 0.1*left input where y = take 50 (noise 0) ++ 0.9*delayFrac (sr/freq) y
master s = (s, e) where e = s + 0.3*delayBy 1000 e)");
    options.input_file = folder / "in.wav";
    if (const std::string shipped = GENERATE("", "flute", "pluck"); !shipped.empty()) {
        options = playing(std::string(
            std::ranges::find(shipped_instruments(), shipped, &ShippedFile::name)->text));
    }
    options.score =
        parse_notes("C4+E4:0.1 D4+F4+A4+C5+E5:0.1 r:0.2 G4:0.01 A4:0.01 B4:0.01 C5+E5+G5+C6:0.2");
    options.voices = 3;
    const std::size_t before_set_up = heap_calls();
    Card card(options);
    std::vector<float> buffer(2 * 3000);
    const bool is_interrupted = GENERATE(false, true);

    // On a new thread, as with a device, so that nothing has been set up for it on first use.
    const auto play = [&] {
        const std::size_t before = heap_calls();
        float peak = 0;
        for (std::size_t call = 0; !card.processor.has_finished(); ++call) {
            const auto samples = std::span(buffer).first(2 * (1 + call * 997 % 3000));
            card.processor.fill({samples, 2});
            peak = std::max(peak, std::ranges::max(samples));
            if (is_interrupted && call == 10) {
                card.processor.fade_out();
            }
        }
        return std::pair(heap_calls() - before, peak);
    };
    const auto [calls, peak] = std::async(std::launch::async, play).get();

    CHECK(heap_calls() > before_set_up); // the counter works
    CHECK(peak > 0.01);
    CHECK(calls == 0);
}

TEST_CASE("mono goes to both sides, stereo mixes down, and silence follows the end") {
    const Engine engine = GENERATE(Engine::native, Engine::lazy);
    RendererOptions mono = playing("0.25 : 0.5", engine);
    mono.seconds = 2.0 / 48000;
    Card card(mono);
    CHECK(card.pull(3, 2) == std::vector{0.25, 0.25, 0.5, 0.5, 0.0, 0.0});
    CHECK(card.processor.has_finished());
    CHECK(card.pull(1, 2) == std::vector{0.0, 0.0});

    Card stereo(playing("(0.25, 0.75)", engine));
    CHECK(stereo.pull(1, 2) == std::vector{0.25, 0.75});
    CHECK(stereo.pull(1, 1) == std::vector{0.5});
}

TEST_CASE("a signal under full scale is played as it is, and one over it is limited") {
    const Engine engine = GENERATE(Engine::native, Engine::lazy);
    CHECK(largest_gap(Card(playing(steady_tone, engine)).pull(5000, 1),
                      sine(0.5, 440, 48000, 5000)) < 1e-7);
    const std::vector<double> loud = Card(playing("100*noise 0", engine)).pull(5000, 1);
    CHECK(largest_gap(loud, std::vector<double>(5000)) == Approx(0.75).margin(0.25));
}

TEST_CASE("a fade has no step, and ends the sound") {
    Card card(playing("0.5"));
    card.processor.fade_out();
    const std::vector<double> sound = card.pull(4800, 1);
    CHECK(sound.front() == 0.5);
    CHECK(sound.back() == 0);
    CHECK(largest_gap(std::span(sound).first(4799), std::span(sound).last(4799)) < 1e-3);
    CHECK(card.processor.has_finished());
}

TEST_CASE("a sample that is not finite gives silence, and names its equation") {
    Card card(
        playing("pole = 0.1/(i - 2000); i = 0 : i + 1", GENERATE(Engine::native, Engine::lazy)));
    const std::vector<double> sound = card.pull(4000, 1);
    CHECK(sound[2000] == 0);
    CHECK(largest_gap(std::span(sound).last(1900), std::vector<double>(1900)) == 0); // later blocks
    CHECK_THAT(card.renderer.remote().collect().at(0).message, Catch::Contains("pole"));
}

TEST_CASE("a live input is heard in the same callback, from one channel, two or none") {
    RendererOptions options = playing("(right input, 0.5*left input)");
    options.has_live_input = true;
    options.block_frames = 1;
    Card card(options);
    CHECK(card.pull(2, 2, {0.5, 0.125, -1, 0.75}) == std::vector{0.125, 0.25, 0.75, -0.5});
    CHECK(card.pull(2, 2, {0.5, NAN}) == std::vector{0.5, 0.25, 0.0, 0.0});
    CHECK(card.pull(1, 2) == std::vector{0.0, 0.0});
    CHECK(!card.processor.has_finished());
}

TEST_CASE(
    "a looping score comes round to the sample, also for a patch that becomes an instrument") {
    RendererOptions options = playing("0");
    options.score = parse_notes("A4:0.01 r:0.02");
    options.is_open_ended = options.loops = true;
    Card card(options);
    card.renderer.remote().replace(
        compile_patch({"-e", "gate*flip; flip = 0.5 : -flip"}, card.renderer.compile_options()));
    card.pull(1440, 1);
    std::vector<double> round(1440);
    std::generate_n(round.begin(), 480, [flip = -0.5]() mutable { return flip = -flip; });
    for (int count = 0; count < 100; ++count) {
        REQUIRE(largest_gap(card.pull(1440, 1), round) == 0);
    }
}

TEST_CASE("a looping input file comes round with no gap") {
    const Folder folder;
    folder.run("sox -r 48000 -n -e float in.wav synth 0.1 sine 440 vol 0.5");
    RendererOptions options = playing("input");
    options.input_file = folder / "in.wav";
    options.is_open_ended = options.loops = true;
    CHECK(largest_gap(Card(options).pull(20000, 1), sine(0.5, 440, 48000, 20000)) < 1e-6);
}

TEST_CASE("open-ended play waits for notes, and the callback that takes them never allocates") {
    RendererOptions options = playing("vel*gate");
    options.is_open_ended = true;
    Card card(options);
    CHECK(card.pull(48000, 1).back() == 0);
    card.renderer.remote().send({.note = 1, .freq = 440, .velocity = 0.25});
    card.renderer.remote().replace(
        compile_patch({"-e", "2*vel*gate"}, card.renderer.compile_options()));
    std::vector<float> samples(4800);
    const std::size_t before = heap_calls();
    card.processor.fill({samples, 1});
    const std::size_t calls = heap_calls() - before;
    CHECK(calls == 0);
    CHECK(samples.back() == 0.5);
}

TEST_CASE("reading ahead loses and repeats nothing, and fills a shortage with silence") {
    constexpr std::size_t total = 200000;
    constexpr std::size_t held_at = 70000;
    std::atomic<bool> is_held = true;
    std::size_t made = 0;
    ReadAhead ahead(
        [&](OutputChannels output, std::size_t frames) {
            if (made == held_at) {
                is_held.wait(true);
            }
            frames = std::min(frames, total - made);
            std::iota(output[0], output[0] + frames, static_cast<double>(made + 1));
            made += frames;
            return frames;
        },
        1000);

    SoundBlock block(777);
    std::vector<double> heard;
    for (std::size_t count = block.frames(); count == block.frames();) {
        count = ahead.read(block.output(), block.frames());
        std::remove_copy(block.input()[0], block.input()[0] + count, std::back_inserter(heard), 0);
        if (heard.size() == held_at) {
            is_held = false;
            is_held.notify_one();
        }
    }
    std::vector<double> wanted(total);
    std::iota(wanted.begin(), wanted.end(), 1);
    CHECK(largest_gap(heard, wanted) == 0);
    CHECK(ahead.underflows() > 0);
}
