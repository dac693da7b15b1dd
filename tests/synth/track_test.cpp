#include "fake_voices.hpp"
#include "synth/notes.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;

namespace {

constexpr std::size_t longest_played = 100'000;

/// The last channel of the whole track, given `input` as a file would give it.
std::vector<double> play(Track& track, std::size_t block = 256,
                         const std::vector<double>& input = {}) {
    std::vector<double> samples;
    std::vector<double> left(block);
    std::vector<double> right(block);
    for (std::size_t count = block; count == block && samples.size() < longest_played;) {
        const std::size_t read = std::min(samples.size(), input.size());
        const InputBlock next{{input.data() + read, nullptr}, std::min(block, input.size() - read)};
        count = track.render(next, {left.data(), right.data()}, block);
        const double* const heard = track.channels() == 2 ? right.data() : left.data();
        samples.insert(samples.end(), heard, heard + count);
    }
    return samples;
}

std::vector<double> play(const FakePatch& patch, std::string_view notes,
                         const TrackOptions& options = {}) {
    Track track(fake_synth(patch), parse_notes(notes), options);
    std::vector<double> samples = play(track);
    CHECK_FALSE(track.failed());
    CHECK_FALSE(track.warning());
    return samples;
}

double click(const FakeVoice& voice) {
    return voice.age == 0 ? 1 : 0;
}

} // namespace

TEST_CASE("a note starts on the sample nearest its time") {
    std::vector<double> expected(1000);
    expected[10] = expected[21] = expected[521] = 1; // 10.4, 20.6 and 520.6 ms
    CHECK(play({.voice = click}, "r:0.0104 60:0.0102 60 60", {.seconds = 1}) == expected);
}

TEST_CASE("a given length is met exactly, whether it cuts the notes or outlasts them") {
    const bool live = GENERATE(false, true);
    CHECK(play({}, "60:9", {.seconds = 0.2566, .live = live}).size() == 257);
    CHECK(play({}, "60:0.1", {.seconds = 7.168, .live = live}).size() == 7168);
    CHECK(play({}, "60", {.seconds = 0, .live = live}).empty());
}

TEST_CASE("a render ends with its last sound, or its last rest") {
    CHECK(play({}, "60:1").size() == 1020);
    CHECK(play({}, "60:1 r:2").size() == 3000);
    // 0.8 * 10^(-n/100) is 1e-5 at n = 490.3
    CHECK(play({.voice = ringing, .reads_gate = true}, "60:1").size() == 1491);
}

TEST_CASE("long delay lines that stay silent do not pad a render") {
    CHECK(play({.voice = ringing,
                .reads_gate = true,
                .voice_memory = 9000,
                .master = through,
                .master_memory = 9000},
               "60:1")
              .size() == 1491);
}

TEST_CASE("the master's echo is kept, with the gap before it") {
    const FakePatch patch{.master = echo(7000), .master_memory = 7000, .channels = 2};
    const std::vector<double> offline = play(patch, "60:0.1");
    REQUIRE(offline.size() == 7120);
    for (std::size_t frame = 0; frame < 120; ++frame) {
        CHECK(offline[7000 + frame] == 0.5 * offline[frame]);
    }
    CHECK(offline[0] == -0.8);
    CHECK(std::count(offline.begin(), offline.end(), 0) == 7000 - 120);

    std::vector<double> live = play(patch, "60:0.1", {.live = true});
    CHECK(live.size() < 7120 + 7000 + 2 * silence_grid);
    live.resize(offline.size());
    CHECK(live == offline);
}

TEST_CASE("a master that only delays is waited for from the end of the notes") {
    const auto late = [](const FakeVoice& voice) { return voice.age == 4000 ? 1.0 : 0.0; };
    const auto wet = [line = std::vector<double>(3000)](const FakeVoice& sum) mutable {
        return std::exchange(line[sum.age % line.size()], sum.input);
    };
    const FakePatch patch{.voice = late,
                          .reads_gate = true,
                          .voice_memory = 4000,
                          .master = wet,
                          .master_memory = 3000};
    CHECK(play(patch, "60:0.1").size() == 7001);
}

TEST_CASE("a sound that never dies is cut off with a warning") {
    const bool live = GENERATE(false, true);
    Score score = parse_notes("60:1");
    if (GENERATE(false, true)) {
        score.events.pop_back(); // no note-off
    }
    Track track(fake_synth({.reads_gate = true}), score, {.live = live});
    CHECK(play(track).size() == 31'000);
    CHECK_THAT(track.warning().value_or(""), Catch::Contains("30 s"));
}

TEST_CASE("a free-running patch renders for 5 s, and plays for ever") {
    CHECK(play({.is_instrument = false}, "60:9").size() == 5000);
    CHECK(play({.is_instrument = false}, "60", {.has_input = true}).size() == 5000);
    CHECK(play({.is_instrument = false}, "60", {.live = true}).size() >= longest_played);
}

TEST_CASE("an effect lasts as long as its input and its tail") {
    const std::size_t length = GENERATE(0U, 1U, 256U, 700U);
    const std::vector<double> input(length, 0.25);
    const auto effect = [](const Formula& formula, std::size_t memory) {
        return fake_synth({.voice = formula,
                           .is_instrument = false,
                           .reads_input = true,
                           .voice_memory = memory});
    };
    Track dry(effect(through, 0), {}, {.has_input = true});
    CHECK(play(dry, 256, input) == input);

    Track echoing(effect(echo(3000), 3000), {}, {.has_input = true});
    CHECK(play(echoing, 256, input).size() == (length == 0 ? 0 : length + 3000));

    Track padded(effect(through, 0), {}, {.seconds = 9, .has_input = true});
    std::vector<double> expected = input;
    expected.resize(9000);
    CHECK(play(padded, 5000, input) == expected);
}

TEST_CASE("the block size changes no sample and no length") {
    // Voices of different pitch die at different times, and never quite reach zero.
    const auto tone = [](const FakeVoice& voice) {
        const auto released = static_cast<double>(voice.since_release.value_or(0));
        return std::sin(voice.note.freq * static_cast<double>(voice.age)) *
               std::exp(-released * voice.note.freq / 30'000);
    };
    const bool reads_gate = GENERATE(false, true);
    const bool live = GENERATE(false, true);
    const auto limit = GENERATE(std::optional<std::size_t>(), std::optional<std::size_t>(3));
    const auto with_block = [&](std::size_t block) {
        const FakePatch patch{
            .voice = tone, .reads_gate = reads_gate, .master = echo(1500), .master_memory = 1500};
        Track track(fake_synth(patch, limit),
                    parse_notes("48+72:0.31 60+64+67:0.013 r:2.5 55+79 81:1.7 50+62"),
                    {.live = live});
        return play(track, block);
    };
    const std::vector<double> expected = with_block(256);
    for (const std::size_t block : {1U, 7U, 1024U, 1025U, 50'000U}) {
        CAPTURE(block);
        CHECK((with_block(block) == expected));
    }
}

TEST_CASE("a sample that is not finite stops the track and is explained") {
    const auto boom = [](const FakeVoice& voice) { return voice.age == 1234 ? HUGE_VAL : 1; };
    const auto [patch, notes, time] = GENERATE_COPY(table<FakePatch, std::string, std::string>({
        {{.voice = boom}, "r:1 60:2", "2.234 s"},
        {{.voice = boom, .reads_gate = true}, "r:1 60:0.1", "2.234 s"}, // in the tail
        {{.master = boom}, "r:1 60:2", "1.234 s"},
    }));
    Track track(fake_synth(patch), parse_notes(notes), {});
    CHECK(play(track).size() <= 2234);
    CHECK(track.failed());
    CHECK(play(track).empty());
    CHECK_THROWS_WITH(track.throw_if_failed(),
                      Catch::Contains(time) && Catch::Contains("`boom` is not finite"));
}
