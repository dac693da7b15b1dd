#include "fake_voices.hpp"
#include "support/heap_calls.hpp"
#include "synth/notes.hpp"
#include "synth/safety/safety_stage.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;

TEST_CASE("with a voice limit, notes, stealing, knobs and the tail allocate nothing") {
    const bool live = GENERATE(false, true);
    const std::size_t before_set_up = heap_calls();
    const FakePatch patch{
        .voice = ringing, .reads_gate = true, .master = echo(2000), .master_memory = 2000};
    Track track(fake_synth(patch, 3), parse_notes("60+64+67 62+65+69+72 48:2"), {.live = live});
    SafetyStage safety(rate, 1);
    std::array<double, 100> block{};

    const std::size_t before = heap_calls();
    while (track.render({}, {block.data(), nullptr}, block.size()) == block.size()) {
        track.synth().set_knob("brightness", 0.25);
        safety.process({block.data(), nullptr}, block.size());
    }
    const std::size_t after = heap_calls();

    CHECK(before > before_set_up); // the counter works
    CHECK(after == before);
    CHECK(track.synth().frames_rendered() > 5000);
}
