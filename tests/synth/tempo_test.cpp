// What a MIDI file tells every note: `bpm`, `beats` and `volume`.
#include "played.hpp"

namespace rondo::test {
namespace {

/// 120 BPM for a beat, 240 for two, and then 60. A note sounds from beat 2 to beat 4.
Score changing_tempo() {
    return score_in(midi_file(tempo_after(500, 250000) + after(500, {0x90, 60, 127}) +
                              tempo_after(500, 1000000) + after(500, {0x80, 60, 0})));
}

double beats_of_changing_tempo(double seconds) {
    return seconds < 0.5 ? 2 * seconds : seconds < 1 ? 4 * seconds - 1 : seconds + 2;
}

} // namespace

TEST_CASE("a note, a master and an effect follow the tempo map, whatever the block size") {
    const CompileOptions options{slow_rate, GENERATE(Engine::native, Engine::lazy)};
    const char* const patch = "out = gate*beats; master s = (s, beats)";
    const Sides heard = rendered(patch, changing_tempo(), 2500, options);
    const Sides effect = rendered("(bpm, beats)", changing_tempo(), 2500, options, 7);
    for (std::size_t n = 0; n < 2500; ++n) {
        CAPTURE(n);
        REQUIRE(heard.right[n] == Approx(beats_of_changing_tempo(static_cast<double>(n) / 1000))
                                      .margin(1e-12)
                                      .epsilon(0));
        REQUIRE(heard.left[n] == (n >= 750 && n < 2000 ? heard.right[n] : 0));
        REQUIRE(effect.right[n] == heard.right[n]);
        REQUIRE(effect.left[n] == (n < 500 ? 120 : n < 1000 ? 240 : 60));
    }
}

TEST_CASE("beats do not drift over many changes that fall between samples") {
    std::string events;
    for (int change = 0; change < 5000; ++change) {
        events += tempo_after(0, 333333) + tempo_after(1, 666667) + after(1, {0xB0, 1, 0});
    }
    // Each pair of ticks takes 2 ms, and is 2/500 of a beat.
    const Sides heard = rendered("beats", score_in(midi_file(events)), 10000, {slow_rate});
    CHECK(heard.left[9998] == Approx(9998.0 / 500).epsilon(1e-14));
}

TEST_CASE("bpm is held in its range, and beats still follow the file") {
    const Score score = score_in(midi_file(tempo_after(0, 10000) + tempo_after(500, 6000000)));
    const Sides heard = rendered("(bpm, beats)", score, 611, {slow_rate, Engine::lazy});
    CHECK(heard.left.front() == 999);
    CHECK(heard.left.back() == 20);
    CHECK(heard.right.back() == Approx(1.1));
}

TEST_CASE("beats follow a seek and a loop, and go on through a pause and a change of tempo") {
    Track track = live_track("(bpm, beats)", {slow_rate});
    Sequencer& sequencer = track.sequencer();
    sequencer.set_looping(true);
    sequencer.play(std::make_shared<const Score>(changing_tempo()), 0.8);
    const Sides heard = listen(track, 2000);
    for (const std::size_t n : {0U, 199U, 1199U, 1200U, 1999U}) {
        CHECK(heard.right[n] ==
              Approx(beats_of_changing_tempo(static_cast<double>((n + 800) % 2000) / 1000)));
    }
    sequencer.stop();
    CHECK(listen(track, 100).left.back() == 240);
    sequencer.set_tempo(90);
    const Sides later = listen(track, 1001);
    CHECK(later.left.front() == 90);
    CHECK(later.right.back() == Approx(2.2 + 0.4 + 1.5));
}

TEST_CASE("beats survive an edit, even one that adds them, and another free patch starts at 0") {
    const CompileOptions options{slow_rate, GENERATE(Engine::native, Engine::lazy)};
    Track track = live_track("out = gate; master s = (s, s)", options);
    track.sequencer().set_tempo(60);
    listen(track, 300);
    track.synth().note_on(1, 100, 1);
    listen(track, 200);
    SynthRemote remote = track.synth().remote();
    remote.replace(compile_patch({"edit", "out = gate*beats; master s = (s, beats)"}, options));
    const Sides heard = listen(track, 101);
    CHECK(heard.left.back() == Approx(0.6));
    CHECK(heard.right.back() == Approx(0.6));
    remote.replace(compile_patch({"other", "beats"}, options), Keep::held_notes);
    CHECK(listen(track, 101).left.back() == Approx(0.1));
}

TEST_CASE("volume is the product of its three squares, on its own channel") {
    const auto master =
        GENERATE(after(0, {0xF0, 7, 0x7F, 0x7F, 4, 1, 64, 64, 0xF7}),
                 after(0, {0xF0, 10, 0x41, 0x10, 0x42, 0x12, 0x40, 0, 4, 64, 0x7C, 0xF7}),
                 after(0, {0xF0, 8, 0x43, 0x10, 0x4C, 0, 0, 4, 64, 0xF7}));
    const Score score =
        score_in(midi_file(after(0, {0xB1, 7, 50}) + after(0, {0x91, 60, 9}) +
                           after(100, {0xB0, 7, 0}) + after(100, {0xB1, 11, 32}) +
                           after(300, {0xB1, 1, 0}) + master + after(400, {0x81, 60, 0})));
    const Sides heard =
        rendered("gate*volume", score, 900, {slow_rate, GENERATE(Engine::native, Engine::lazy)});
    CHECK(heard.left[0] == Approx(0.25)); // a note does not fade in from an earlier volume
    CHECK(heard.left[199] == Approx(0.25));
    CHECK(heard.left[499] == Approx(0.25 * std::pow(32.0 / 127, 2)));
    CHECK(heard.left[899] == Approx(0.25 * std::pow(32.0 / 127 * 64 / 127, 2)));
}

TEST_CASE("a jump in volume has no step and no corner") {
    const Score score = score_in(midi_file(after(10, {0xB0, 7, 0}) + after(110, {0xB0, 1, 0})));
    const std::vector<double> gain = rendered("volume", score, 5760, {}).left;
    double sharpest = 0;
    for (std::size_t n = 2; n < gain.size(); ++n) {
        sharpest = std::max(sharpest, std::fabs(gain[n] - 2 * gain[n - 1] + gain[n - 2]));
    }
    CHECK(sharpest < 1e-4);
    CHECK(gain[479] == 1);
    CHECK(gain.back() < 1e-5);
}

} // namespace rondo::test
