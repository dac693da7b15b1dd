#include "ui/desktop.hpp"

using namespace rondo::test;
using Catch::Contains;

TEST_CASE("with no display, one line points to render") {
    const Outcome outcome = Shell()("env -u DISPLAY -u WAYLAND_DISPLAY rondo");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Catch::Matches("rondo: no display.*`rondo render.*\n"));
}

TEST_CASE("a key plays the flute at its pitch, by its place and not its letter") {
    const std::string layout = GENERATE("us", "fr");
    const Desktop desktop;
    // 38 is the first key of the home row: A on QWERTY, and Q on AZERTY.
    desktop.use("setxkbmap " + layout + R"(
        start flute.rondo
        sleep .5; xdotool keydown 38 sleep 1 keyup 38; quit)",
                "pulse heard.wav");
    CHECK(desktop.pitch_in("heard.wav", 150, 500) == Approx(261.63).epsilon(0.015));
}

TEST_CASE("a typed series shows its terms") {
    const Outcome outcome = Desktop().use(R"(
        start flute.rondo
        press ctrl+shift+n; enter 't = 1 + x*t^2'
        copied() { click "$1" 409; sleep .2; clipboard | grep -F "$2"; }
        eventually copied 558 '42 x^5'; clipboard
        eventually copied 645 '42 x^{5}')");
    CHECK_THAT(outcome.out, Catch::StartsWith("1 + x + 2 x^2 + 5 x^3 + 14 x^4 + 42 x^5 + 132 x^6"));
}

TEST_CASE("work is recovered after a kill, and quitting asks about it") {
    const Desktop desktop;
    desktop.use(R"(
        start flute.rondo
        press ctrl+n ctrl+t; enter 'out = 0.1*noise 7'
        eventually grep -ra 'noise 7' .state
        kill -9 $app; wait $app || true
        start '*untitled.rondo'
        press ctrl+q Escape
        press ctrl+q Return; name_file 'my noise'
        wait $app
        start flute.rondo; quit)");
    CHECK(desktop.read("my noise.rondo") == "out = 0.1*noise 7");
    CHECK_THAT(desktop.read(".config/rondo/settings.json"), Contains("my noise.rondo"));
}

TEST_CASE("with no sound card, a typed knob value is exported, recorded and saved") {
    const Desktop desktop;
    desktop.write("a.rondo", "param \"level\" 0.25 0 1");
    desktop.use(R"(
        start a.rondo a.rondo
        sleep 1; click 262 675; enter '0,5'; press Return
        press ctrl+e Return; name_file exported
        eventually test -f exported.wav; sleep .5
        press ctrl+r; name_file recorded.flac; sleep .5; press ctrl+r
        eventually test -f recorded.flac
        press ctrl+s; quit
        rondo render a.rondo --seconds 0.1 -o rendered.wav)");
    CHECK(decode(desktop, "rendered.wav").channels.front().back() == Approx(0.5));
    const Sound exported = decode(desktop, "exported.wav");
    CHECK(exported.channels.front().size() == 10 * 48000);
    CHECK(exported.channels.front().back() == Approx(0.5));
    CHECK(decode(desktop, "recorded.flac").channels.front().back() == Approx(0.5));
}

TEST_CASE("a dropped MIDI file is the music, and a dropped patch asks first, over any dialog") {
    const Desktop desktop;
    desktop.write("a.rondo", "1");
    desktop.write("my é.rondo", "gate*freq/10000");
    desktop.use(R"(
        printf 'MThd\0\0\0\6\0\0\0\1\0\1MTrk\0\0\0\14' > A.MID
        printf '\0\220\135\100\1\200\135\0\0\377\57\0' >> A.MID # A6, for a beat
        drop() { drop-file $(xdotool search --onlyvisible --class rondo) "file://$PWD/$1"; }
        start a.rondo a.rondo
        press ctrl+t End; enter /2; press F1; await_title '*a.rondo'; sleep .5
        drop A.MID; drop my%20%C3%A9.rondo; sleep .5
        press Return; eventually grep 'my é' .config/rondo/settings.json
        press Escape ctrl+e Return; name_file exported
        eventually test -f exported.wav; sleep .5; quit)");
    CHECK(desktop.read("a.rondo") == "1/2");
    CHECK(decode(desktop, "exported.wav").channels.front().at(1000) == Approx(0.176));
}

TEST_CASE("typing plays no notes, and undo restores the text") {
    const Desktop desktop;
    desktop.write("a.rondo", "0.5*gate");
    desktop.use(R"(
        start a.rondo a.rondo
        press ctrl+t End; enter ' -- a sad fad'; xdotool keydown a sleep .2 keyup a
        await_title '*a.rondo'
        press ctrl+z; await_title a.rondo; quit)",
                "pulse heard.wav");
    const std::vector<double> heard = decode(desktop, "heard.wav").channels.front();
    CHECK(largest_gap(heard, std::vector<double>(heard.size())) == 0);
}

TEST_CASE("a filter's H(z) opens as a series, which is then heard as a filter") {
    const Desktop desktop;
    desktop.write("a.rondo", "y = input + delay y/3");
    const Outcome outcome = desktop.use(R"(
        start a.rondo a.rondo
        press ctrl+4
        opened() { click 355 574; sleep .2; has_title 'impulse response.rondo'; }
        heard() { click 864 409; sleep .2; has_title untitled.rondo; }
        eventually opened; eventually heard
        press ctrl+s; name_file b; await_title b.rondo
        rondo analyze b.rondo --at filtered)");
    CHECK_THAT(outcome.out, Contains("H(z) = 1 + 1/3 z^-1 + 1/9 z^-2 + 1/27 z^-3"));
}

TEST_CASE("what was played is recovered after a kill while recording") {
    const Desktop desktop;
    desktop.write("a.rondo", "0.5*sinusoid 440");
    desktop.use(R"(
        start a.rondo a.rondo
        press ctrl+r; name_file take
        has_a_second() { find .state -name '*.recording' -size +400k | grep .; }
        eventually has_a_second
        kill -9 $app; wait $app || true
        start flute.rondo; quit)");
    CHECK(decode(desktop, "take.wav").channels.front().size() > 48000);
    CHECK(desktop.pitch_in("take.wav", 300, 800) == Approx(440).epsilon(0.01));
}

TEST_CASE("a save asks before it replaces another program's change") {
    const Desktop desktop;
    desktop.write("a.rondo", "1");
    desktop.use(R"(
        start a.rondo a.rondo
        press ctrl+t End; enter /2; await_title '*a.rondo'
        printf 3 > a.rondo
        press ctrl+s Return; await_title a.rondo; cp a.rondo reloaded
        press ctrl+z; await_title '*a.rondo'; press ctrl+s; quit)");
    CHECK(desktop.read("reloaded") == "3");
    CHECK(desktop.read("a.rondo") == "1/2");
}

TEST_CASE("shortcuts with digits and signs can be typed on other layouts") {
    // X's codes for the keys of 1, /, . and -, with Shift where the layout has them so.
    const auto [layout, keys] = GENERATE(table<std::string, std::string>({
        {"fr", "ctrl+10 ctrl+shift+60 ctrl+shift+59 ctrl+15"},
        {"de", "ctrl+10 ctrl+shift+16 ctrl+60 ctrl+61"},
        {"ru", "ctrl+10 ctrl+shift+51 ctrl+61 ctrl+20"},
    }));
    CAPTURE(layout);
    const Desktop desktop;
    desktop.write("a.rondo", "-- one\nnoise 0/4");
    desktop.use("setxkbmap " + layout + R"(
        start a.rondo a.rondo
        press ctrl+28 )" +
                keys + R"( ctrl+39
        eventually grep '"zoom": 0.75' .config/rondo/settings.json
        eventually grep -x one a.rondo
        press ctrl+27 Return
        has_sound() { find .state -name '*.recording' -size +20k | grep .; }
        eventually has_sound; kill $app; wait $app || true)");
    CHECK_THAT(desktop.read(".config/rondo/settings.json"), Contains("\"shows_browser\": false"));
    const std::vector<double> heard = decode(desktop, "a.wav").channels.front();
    CHECK(largest_gap(heard, std::vector<double>(heard.size())) < 1e-3);
}

TEST_CASE("at a scale too large for the screen, Record is in reach") {
    const Desktop desktop;
    desktop.write("a.rondo", "noise 0/4");
    desktop.write("script", R"(
        start a.rondo gui a.rondo --scale 2
        click 609 30; name_file take
        eventually compgen -G '.state/rondo/*.recording'; quit)");
    CHECK(desktop("SCREEN=1366x768 virtual-card none - on-desktop '. ./script'").status == 0);
    CHECK(decode(desktop, "take.wav").rate == 48000);
}

TEST_CASE("a monkey runs every command and dialog, and loses nothing") {
    const Outcome outcome = Desktop()("LIMIT=115 virtual-card none - on-desktop 'monkey 1 30'");
    INFO(outcome.out << outcome.err);
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out,
               Contains("View > Larger, by its keys") && Contains("answering devices"));
}
