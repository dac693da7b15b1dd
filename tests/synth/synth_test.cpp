#include "fake_voices.hpp"

#include <catch2/catch.hpp>

#include <bit>
#include <set>

using namespace rondo;
using namespace rondo::test;

namespace {

std::vector<double> render(Synth& synth, std::size_t frames) {
    std::vector<double> samples(frames);
    REQUIRE(synth.render({}, {samples.data(), nullptr}, frames));
    return samples;
}

/// Starts a note whose frequency is its id, so that a test can tell where it went.
void press(Synth& synth, NoteId note, double velocity = 1) {
    synth.note_on(note, static_cast<double>(note), velocity);
}

std::set<double> notes_not_fading(const Synth& synth) {
    std::set<double> notes;
    for (const FakeVoice& voice : engine_of(synth).voices) {
        if (voice.sounding && voice.fade_frames == 0) {
            notes.insert(voice.note.freq);
        }
    }
    return notes;
}

} // namespace

TEST_CASE("offline there are as many voices as notes, summed with no gain") {
    Synth synth = fake_synth({});
    for (NoteId note = 0; note < 300; ++note) {
        press(synth, note);
    }
    CHECK(render(synth, 1)[0] == 300);
}

TEST_CASE("a note takes the lowest free voice") {
    Synth synth = fake_synth({});
    for (const NoteId note : {10U, 11U, 12U, 13U}) {
        press(synth, note);
    }
    render(synth, 1);
    synth.note_off(12);
    synth.note_off(11);
    render(synth, 20);
    press(synth, 14);
    CHECK(engine_of(synth).voices[1].note.freq == 14);
    CHECK_FALSE(engine_of(synth).voices[2].sounding);
}

TEST_CASE("a patch that does not read gate fades over 20 ms") {
    Synth synth = fake_synth({});
    press(synth, 1);
    render(synth, 5);
    synth.all_notes_off();
    const std::vector<double> fade = render(synth, 19);
    CHECK(fade[0] == 1);
    CHECK(fade[10] == 0.5);
    CHECK(synth.sounding_notes() == 1);
    render(synth, 1);
    CHECK(synth.sounding_notes() == 0);
}

TEST_CASE("a patch that reads gate ends when it has died away, and not while held") {
    Synth synth = fake_synth({.voice = ringing, .reads_gate = true});
    press(synth, 1);
    press(synth, 2, 0);
    render(synth, 1);
    synth.note_off(1);
    CHECK(render(synth, 501).back() == Approx(1e-5));
    render(synth, 2 * silence_grid);
    CHECK(notes_not_fading(synth) == std::set<double>{2});
}

TEST_CASE("a voice is kept through the gap before its echo") {
    const auto late_echo = [](const FakeVoice& voice) { return voice.age == 5000 ? 1.0 : 0.0; };
    Synth synth = fake_synth({.voice = late_echo, .reads_gate = true, .voice_memory = 5000});
    press(synth, 1);
    synth.note_off(1);
    CHECK(render(synth, 5001).back() == 1);
    render(synth, 5000 + 2 * silence_grid);
    CHECK(synth.sounding_notes() == 0);
}

TEST_CASE("stealing takes the oldest released voice, else the oldest") {
    Synth synth = fake_synth({.voice = ringing, .reads_gate = true}, 4);
    for (const NoteId note : {1U, 2U, 3U, 4U}) {
        press(synth, note);
    }
    render(synth, 10);
    synth.note_off(4);
    synth.note_off(3);
    press(synth, 5);
    CHECK(notes_not_fading(synth) == std::set<double>{1, 2, 4, 5});
    press(synth, 6);
    CHECK(notes_not_fading(synth) == std::set<double>{1, 2, 5, 6});
    press(synth, 7);
    synth.note_off(1); // stolen, so this must not release the note that replaced it
    CHECK(notes_not_fading(synth) == std::set<double>{2, 5, 6, 7});
    CHECK(render(synth, 21).back() == 4);
}

TEST_CASE("a whole chord is stolen without a step") {
    constexpr NoteId limit = 16;
    Synth synth = fake_synth({}, limit);
    for (NoteId note = 0; note < limit; ++note) {
        press(synth, note);
    }
    render(synth, 10);
    for (NoteId note = 0; note < limit; ++note) {
        press(synth, limit + note, 0);
    }
    const std::vector<double> fade = render(synth, 21);
    for (std::size_t frame = 0; frame < fade.size(); ++frame) {
        CHECK(fade[frame] == Approx(limit * (1 - static_cast<double>(frame) / 20)).margin(1e-12));
    }
}

TEST_CASE("a note that is stolen before it sounds is never heard") {
    Synth synth = fake_synth({}, 4);
    for (NoteId note = 0; note < 100; ++note) {
        press(synth, note);
    }
    CHECK(render(synth, 1)[0] == 4);
}

TEST_CASE("a flood of notes keeps to the voices reserved and leaves none stuck") {
    Synth synth = fake_synth({}, 2);
    const std::size_t reserved = engine_of(synth).voices.size();
    for (NoteId note = 0; note < 200; ++note) {
        press(synth, note);
        render(synth, 1);
    }
    CHECK(engine_of(synth).voices.size() == reserved);
    CHECK(notes_not_fading(synth) == std::set<double>{198, 199});
    synth.all_notes_off();
    render(synth, 20);
    CHECK(synth.sounding_notes() == 0);
}

TEST_CASE("held notes do not split a block") {
    Synth synth = fake_synth({.reads_gate = true});
    press(synth, 1);
    render(synth, 10 * silence_grid);
    CHECK(engine_of(synth).renders == 1);
}

TEST_CASE("the master hears the sum, once") {
    Synth synth =
        fake_synth({.master = [](const FakeVoice& sum) { return sum.input * sum.input; }});
    press(synth, 1, 1);
    press(synth, 2, 2);
    CHECK(render(synth, 5000) == std::vector<double>(5000, 9));
}

TEST_CASE("knobs are set by name in the voices and the master") {
    Synth synth = fake_synth({.master = through});
    synth.set_knob("brightness", 1);
    CHECK(engine_of(synth).knobs[1] == 1);
    CHECK(static_cast<FakeVoices&>(*synth.patch().master).knobs[1] == 1);

    CHECK_THROWS_WITH(synth.set_knob("decya", 1), Catch::Contains("did you mean `decay`"));
    CHECK_THROWS_WITH(synth.set_knob("q", 1), Catch::Contains("decay, brightness"));
    CHECK_THROWS_WITH(synth.set_knob("decay", 31), Catch::Contains("from 0.1 to 30"));
    CHECK_THROWS_AS(synth.set_knob("decay", std::nan("")), ProgramError);
}

TEST_CASE("noise seeds are repeatable, all different and well mixed") {
    const auto seeds_of = [](std::uint64_t seed) {
        Synth synth = fake_synth({}, {}, seed);
        std::vector<std::uint64_t> seeds;
        for (NoteId note = 0; note < 64; ++note) {
            press(synth, note);
            seeds.push_back(engine_of(synth).voices[note].note.noise_seed);
        }
        return seeds;
    };
    CHECK(seeds_of(7) == seeds_of(7));

    std::set<std::uint64_t> distinct;
    double changed_bits = 0;
    for (std::uint64_t seed = 0; seed < 16; ++seed) {
        const std::vector<std::uint64_t> seeds = seeds_of(seed);
        distinct.insert(seeds.begin(), seeds.end());
        for (std::size_t note = 1; note < seeds.size(); ++note) {
            changed_bits += std::popcount(seeds[note] ^ seeds[note - 1]);
        }
    }
    CHECK(distinct.size() == 16 * 64);
    // Independent words differ in 32 bits, give or take 4: the margin is 4 standard errors.
    CHECK(changed_bits / (16 * 63) == Approx(32).margin(0.5));
}
