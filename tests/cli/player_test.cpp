// The audio callback, called by hand.
#include "cli/player.hpp"
#include "cli/shell.hpp"
#include "support/heap_calls.hpp"

#include <catch2/catch.hpp>

#include <future>
#include <numeric>

using namespace rondo;
using namespace rondo::test;

namespace {

struct Rig {
    explicit Rig(const SoundOptions& options)
        : rendition(options, Rendition::Use::live), player(rendition, options.patch.engine) {}

    std::vector<double> pull(std::size_t frames, std::size_t channels) {
        std::vector<float> samples(frames * channels, NAN);
        player.fill(samples, channels);
        return {samples.begin(), samples.end()};
    }

    Rendition rendition;
    Player player;
};

SoundOptions playing(const std::string& text, Engine engine = Engine::native) {
    SoundOptions options;
    options.patch.text = text;
    options.patch.engine = engine;
    return options;
}

} // namespace

TEST_CASE("the callback never allocates or frees, as notes start, are stolen and end") {
    const Folder folder;
    folder.run("sox -r 44100 -n in.wav synth 0.3 sine 440 sine 660 vol 0.2");
    SoundOptions options = playing(R"(
out = y*gate + 0.1*left input where y = take 50 (noise 0) ++ 0.9*delayFrac (sr/freq) y
master s = (s, e) where e = s + 0.3*delayBy 1000 e)");
    options.input = folder / "in.wav";
    if (const std::string shipped = GENERATE("", "flute", "pluck"); !shipped.empty()) {
        options = {};
        options.patch.name = shipped;
    }
    options.score.notes =
        "C4+E4:0.1 D4+F4+A4+C5+E5:0.1 r:0.2 G4:0.01 A4:0.01 B4:0.01 C5+E5+G5+C6:0.2";
    options.voices = 3;
    const std::size_t before_set_up = heap_calls();
    Rig rig(options);
    std::vector<float> buffer(2 * 3000);
    const bool is_interrupted = GENERATE(false, true);

    // On a new thread, as with a device, so that nothing has been set up for it on first use.
    const auto play = [&] {
        const std::size_t before = heap_calls();
        float peak = 0;
        for (std::size_t call = 0; !rig.player.has_finished(); ++call) {
            const auto samples = std::span(buffer).first(2 * (1 + call * 997 % 3000));
            rig.player.fill(samples, 2);
            peak = std::max(peak, std::ranges::max(samples));
            if (is_interrupted && call == 10) {
                rig.player.fade_out();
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
    SoundOptions mono = playing("0.25 : 0.5", engine);
    mono.seconds = 2.0 / 48000;
    Rig rig(mono);
    CHECK(rig.pull(3, 2) == std::vector{0.25, 0.25, 0.5, 0.5, 0.0, 0.0});
    CHECK(rig.player.has_finished());
    CHECK(rig.pull(1, 2) == std::vector{0.0, 0.0});

    Rig stereo(playing("(0.25, 0.75)", engine));
    CHECK(stereo.pull(1, 2) == std::vector{0.25, 0.75});
    CHECK(stereo.pull(1, 1) == std::vector{0.5});
}

TEST_CASE("a signal under full scale is played as it is, and one over it is limited") {
    const Engine engine = GENERATE(Engine::native, Engine::lazy);
    CHECK(largest_gap(Rig(playing(steady_tone, engine)).pull(5000, 1),
                      sine(0.5, 440, 48000, 5000)) < 1e-7);
    const std::vector<double> loud = Rig(playing("100*noise 0", engine)).pull(5000, 1);
    CHECK(largest_gap(loud, std::vector<double>(5000)) == Approx(0.75).margin(0.25));
}

TEST_CASE("a fade has no step, and ends the sound") {
    Rig rig(playing("0.5"));
    rig.player.fade_out();
    const std::vector<double> sound = rig.pull(4800, 1);
    CHECK(sound.front() == 0.5);
    CHECK(sound.back() == 0);
    CHECK(largest_gap(std::span(sound).first(4799), std::span(sound).last(4799)) < 1e-3);
    CHECK(rig.player.has_finished());
}

TEST_CASE("a sample that is not finite gives silence, and then an error") {
    Rig rig(
        playing("pole = 0.1/(i - 2000); i = 0 : i + 1", GENERATE(Engine::native, Engine::lazy)));
    const std::vector<double> sound = rig.pull(4000, 1);
    CHECK(largest_gap(std::span(sound).last(2000), std::vector<double>(2000)) == 0);
    CHECK(rig.player.has_finished());
    CHECK_THROWS_AS(rig.player.report_ending(), ProgramError);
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
