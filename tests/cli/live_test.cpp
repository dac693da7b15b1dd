// `rondo play` with MIDI ports, a live input, edits and lost devices, on private sound servers.
#include "cli/on_card.hpp"
#include "support/midi_bytes.hpp"

#include <algorithm>

using namespace rondo::test;
using Catch::Contains;

TEST_CASE("a JACK MIDI client plays notes, and leaves none stuck each time that it is unplugged") {
    const Shell shell;
    shell.write("a.rondo", "freq/1000*gate*flip; flip = 1 : -flip");
    shell.write("a.scl", "thirds\n1\n5/4\n");
    shell.write("a.kbm", "0\n0\n127\n60\n60\n400\n0\n");
    // Each sequencer's note fills nearly all of its loop, so it dies with the key down.
    const Outcome outcome = on_card(shell, "jack -", R"(
        jack_midiseq other 12000 0 50 6000 > /dev/null &
        play a.rondo --midi-in KEYS --tuning a.scl --keymap a.kbm
        told 'no MIDI input'
        jack_midiseq keys 12000 0 60 11990 > /dev/null & keys=$!
        told Listening; record first.wav
        kill $keys; told 'lost the MIDI input'; record between.wav
        jack_midiseq keys 12000 0 61 6000 > /dev/null &
        told Listening 2; record second.wav
        quit)");
    CHECK(std::ranges::count(levels(shell, "first.wav"), 400) > 0);
    CHECK(levels(shell, "between.wav") == Levels{0});
    const Levels second = levels(shell, "second.wav");
    CHECK(std::ranges::count(second, 500) >= 2);
    CHECK(std::ranges::count(second, 0) >= 2);
    CHECK_THAT(outcome.err, Contains("Listening to keys:out") && !Contains("other"));
}

TEST_CASE("with no name, --midi-in plays no phrase and hears every port") {
    const Shell shell;
    shell.write("a.rondo", "freq/1000*gate*flip; flip = 1 : -flip");
    on_card(shell, "jack -", R"(
        play --midi-in a.rondo; record before.wav
        jack_midiseq one 12000 0 69 11990 > /dev/null &
        jack_midiseq two 12000 0 57 11990 > /dev/null &
        told 'Listening to one'; told 'Listening to two'; record both.wav
        quit)");
    CHECK(levels(shell, "before.wav") == Levels{0});
    CHECK(std::ranges::count(levels(shell, "both.wav"), 660) > 0);
}

TEST_CASE("with no patch, --midi-in plays the band, beside a song") {
    const Shell shell;
    shell.write("a.rondo", "freq/1000*gate*flip; flip = 1 : -flip");
    shell.write("a.band", "1-128 a.rondo\ndrums a.rondo\nroom none");
    shell.write("a.mid",
                midi_file(after(0, {0xC2, 40}) + after(0, {0x92, 57, 9}) + after(600000, {57, 0})));
    on_card(shell, "jack -", R"(
        play a.mid --midi-in keys --band a.band; record song.wav
        jack_midiseq keys 12000 0 69 11990 > /dev/null &
        told 'Listening to keys'; record both.wav
        quit)");
    CHECK(levels(shell, "song.wav") == Levels{220});
    CHECK(std::ranges::count(levels(shell, "both.wav"), 660) > 0);
}

TEST_CASE("live input passes another program's sound through the patch") {
    const Shell shell;
    const Outcome outcome = on_card(shell, "jack -", R"(
        play -e "(if abs input > 0.1 then 0.25 else 0)$buzz" --live-input
        jack_metro -n tick -b 240 -f 1 -A 1 -D 200 -a 1 -d 1 > /dev/null &
        until jack_lsp | grep -q tick:; do sleep .02; done
        until jack_lsp -c tick: | grep -q :in_0; do
            jack_connect tick:240_bpm $(jack_lsp | grep :in_0) || true
        done
        record heard.wav; quit)");
    CHECK(std::ranges::count(levels(shell, "heard.wav"), 250) >= 2);
    CHECK_THAT(outcome.err, Contains("headphones"));
}

TEST_CASE("play --watch follows saves, and outlives a broken edit and a blow-up") {
    const Shell shell;
    shell.write("a.rondo", "0.1");
    const Outcome outcome = on_card(shell, "jack -", R"(
        play a.rondo --watch --notes A4:0.2
        echo "0.2$buzz" > a.rondo; told Reloaded
        echo '0.3 +' > a.rondo; told 'last good'; record broken.wav
        echo 'wild = 0.1/(1 : 0)' > a.rondo; told silenced
        echo "freq/1000*gate$buzz" > new; mv new a.rondo; told Reloaded 3; record mended.wav
        quit)");
    CHECK(levels(shell, "broken.wav") == Levels{200});
    CHECK(std::ranges::count(levels(shell, "mended.wav"), 440) > 0);
    CHECK_THAT(outcome.err, Contains("a.rondo:1:") && Contains("`wild`"));
}

TEST_CASE("playing resumes when a PulseAudio server is back") {
    const Shell shell;
    on_card(shell, "pulse before.wav", R"(
        play -e "0.25$buzz"
        kill -KILL $VCARD_PID; told 'lost the audio device'
        vcard-server &
        told 'is back\.'
        record_pulse after.wav
        quit)");
    CHECK(std::ranges::count(levels(shell, "after.wav"), 250) > 0);
}

TEST_CASE("sound and MIDI resume when a JACK server is back") {
    const Shell shell;
    on_card(shell, "jack -", R"(
        jack_midiseq keys 12000 0 57 11990 > /dev/null & keys=$!
        play -e "freq/1000*gate$buzz" --midi-in; told Listening
        kill -KILL $VCARD_PID; told 'lost the audio device'; told 'lost the MIDI input'
        kill -KILL $keys
        vcard-server & server=$!
        told 'is back\.'
        jack_midiseq keys 12000 0 69 6000 > /dev/null & keys=$!
        told Listening 2; record after.wav
        quit; kill $keys; wait $keys || true)");
    CHECK(std::ranges::count(levels(shell, "after.wav"), 440) > 0);
}

TEST_CASE("live options that cannot work are refused before any device is opened") {
    const auto [flags, cause] = GENERATE(std::pair("--watch", "a file of its own"),
                                         std::pair("--live-input --engine lazy", "native engine"),
                                         std::pair("--live-input --input a.wav", "excludes"),
                                         std::pair("--input-device mic", "requires --live-input"));
    const Outcome outcome = Shell()(std::string("virtual-card none - rondo play sine ") + flags);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(cause));
}
