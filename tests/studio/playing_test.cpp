#include "analysis/spectrum.hpp"
#include "playback/audio_processor.hpp"
#include "studio/sound/keyboard.hpp"
#include "support/heap_calls.hpp"
#include "synth/notes.hpp"

#include <catch2/catch.hpp>

#include <numbers>

using namespace rondo;

namespace {

constexpr double rate = 8000;

/// Its sound is the sum of the held notes' frequencies, in units of 10 kHz.
struct Desk {
    Renderer renderer{{.source = {"", "gate*freq/10000"},
                       .rate = static_cast<int>(rate),
                       .is_live = true,
                       .is_open_ended = true}};
    Mute mute;
    AudioProcessor processor{renderer, {.mute = &mute, .has_tap = true}};
    Keyboard keyboard{[this](const ScoreEvent& event) { processor.send(event); }};
    std::array<float, 1600> sound{};

    /// After a tenth of a second more.
    double held_hz() {
        processor.fill({sound});
        double last = 0; // as the scopes show it, since the card gets no DC
        for (TapBlock block; processor.tap->read(block);) {
            last = block.left[block.frames - 1];
        }
        return std::round(10000 * last);
    }
};

} // namespace

TEST_CASE("a key keeps its note when the octave changes, and no note is left stuck") {
    Desk desk;
    play_key(desk.keyboard, 'H', true);
    play_key(desk.keyboard, 'X', true);
    CHECK(desk.held_hz() == 440);
    play_key(desk.keyboard, 'H', false);
    CHECK(desk.held_hz() == 0);

    play_key(desk.keyboard, ' ', true);
    play_key(desk.keyboard, 'H', true);
    play_key(desk.keyboard, 'H', false);
    CHECK(desk.held_hz() == 880);
    desk.keyboard.lift_all();
    CHECK(desk.held_hz() == 0);
}

TEST_CASE("the sequencer plays, seeks, loops and stops, with no allocation in the callback") {
    Desk desk;
    Sequencer& sequencer = desk.renderer.sequencer();
    const auto score = std::make_shared<const Score>(parse_notes("A3:0.15 A4:0.1 A5:0.1"));
    sequencer.set_looping(true);
    sequencer.play(score, 0);
    const std::size_t before = test::heap_calls();
    const std::array heard{desk.held_hz(), desk.held_hz(), desk.held_hz(), desk.held_hz()};
    CHECK(test::heap_calls() == before);
    CHECK(heard == std::array<double, 4>{220, 440, 880, 220});

    sequencer.play(score, 0.2);
    CHECK(desk.held_hz() == 880);
    CHECK(sequencer.seconds() == Approx(0.3));
    sequencer.stop();
    CHECK(desk.held_hz() == 0);
    CHECK_FALSE(sequencer.is_playing());
}

TEST_CASE("the spectrum finds a sine's pitch and level, and the trigger holds it still") {
    const double phase = GENERATE(0.0, 1.0, 4.0);
    const auto wave = [&](double time) {
        return 0.1 * std::sin(2 * std::numbers::pi * 437.3 * time / rate + phase);
    };
    std::vector<float> samples(2048);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        samples[n] = static_cast<float>(wave(static_cast<double>(n)));
    }
    Spectrum spectrum(samples.size());
    spectrum.measure(samples, rate);
    CHECK(spectrum.peak().hz == Approx(437.3).margin(0.05));
    CHECK(spectrum.peak().db == Approx(-20).margin(0.1));
    const double start = trigger_point(samples, 500);
    CHECK(wave(start) == Approx(0).margin(0.002));
    CHECK(wave(start + 1) > 0);
}
