// The band as `play` has it, with a keyboard.
#include "band/band.hpp"
#include "midi/interpreter.hpp"
#include "support/heap_calls.hpp"

#include <catch2/catch.hpp>
#include <unistd.h>

#include <fstream>

using namespace rondo;
using namespace rondo::test;

namespace {

/// Program n gives the constant n/100 while a key is down, times 1 more than the wheel.
class LiveBand {
public:
    LiveBand() {
        std::filesystem::create_directories(folder_);
        std::ofstream(folder_ / "n.rondo") << R"(out = gate*(1 + wheel)*param "n" 1 0 9/100)";
        BandOptions options{.synth = {.is_live = true}, .is_open_ended = true};
        options.setup.map.read({"test.band", "1 n.rondo\n2 n.rondo n=2\n3 n.rondo n=3\n"
                                             "4 n.rondo n=10\ndrums n.rondo n=9\nroom none"},
                               folder_);
        std::filesystem::remove_all(folder_);
        band = std::make_unique<Band>(std::move(options));
        band->wait_for_start();
    }

    void play(std::initializer_list<MidiMessage> messages) {
        for (const MidiMessage& message : messages) {
            keyboard_.interpret(message);
        }
    }

    double next_block() {
        const std::size_t before = heap_calls();
        const bool is_finite = band->render({}, block_.output(), band_block);
        heap_calls_in_blocks += heap_calls() - before;
        REQUIRE(is_finite);
        return block_.sides[0].back();
    }

    /// Renders until then, as a sound card would while a part is compiled.
    bool comes_to(auto condition) {
        for (int tries = 0; tries < 30000; ++tries) {
            if (condition(next_block())) {
                return true;
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        return false;
    }
    bool reaches(double level) {
        return comes_to([level](double heard) { return heard == Approx(level); });
    }

    std::unique_ptr<Band> band;
    std::size_t heap_calls_in_blocks = 0;

private:
    std::filesystem::path folder_ =
        std::filesystem::temp_directory_path() / ("rondo-band-" + std::to_string(::getpid()));
    MidiInterpreter keyboard_{{.is_for_band = true},
                              [this](const ScoreEvent& event) { band->send(event); }};
    StereoBlock block_;
};

} // namespace

TEST_CASE("the first channel and the drums sound in the next block") {
    LiveBand live;
    live.play({{0x90, 60, 99}, {0x99, 38, 99}});
    CHECK(live.next_block() == Approx(0.1));
    CHECK(live.heap_calls_in_blocks == 0);
}

TEST_CASE("a key that is held while its program is compiled then sounds, with its controllers") {
    LiveBand live;
    live.play({{0xB4, 1, 127}, {0xC4, 1}, {0x94, 60, 99}, {0x94, 62, 99}, {0x84, 62, 0}});
    CHECK(live.reaches(0.04));
    live.play({{0xC4, 2}, {0x94, 64, 99}});
    CHECK(live.reaches(0.1));
    live.play({{0x84, 60, 0}});
    CHECK(live.reaches(0.06));
    CHECK(live.comes_to([&](double) { return live.band->sounding_notes() == 1; }));

    live.next_block(); // the silent part is handed back, and has to be made again
    live.play({{0x84, 64, 0}, {0xC4, 1}, {0x94, 60, 99}});
    CHECK(live.reaches(0.04));
    CHECK(live.heap_calls_in_blocks == 0);
    CHECK(live.band->collect().empty());
}

TEST_CASE("a program that cannot be compiled is reported once, and the band plays on") {
    LiveBand live;
    live.play({{0x90, 60, 99}, {0xC1, 3}, {0x91, 60, 99}, {0x81, 60, 0}});
    std::vector<Diagnostic> reports;
    REQUIRE(live.comes_to([&](double) { return !(reports = live.band->collect()).empty(); }));
    CHECK_THAT(format(reports.front()), Catch::Contains("test.band:4:"));
    live.play({{0xC1, 1}, {0x91, 60, 99}});
    CHECK(live.reaches(0.03));
    CHECK(live.band->collect().empty());
}
