#include "ui/desktop.hpp"

using namespace rondo::test;

TEST_CASE("a string is wired from the palette, saved, and rendered from the command line") {
    const Desktop desktop;
    // The first block lies at (400, 120). A loose wire's block lies just above where it is dropped.
    desktop.use(R"(
        choose() { sleep .4; enter "$1"; press Return; sleep .2; }
        start flute.rondo
        press ctrl+n; await_title untitled.rondo
        xdotool mousemove 400 120 click --repeat 2 --delay 40 1; choose burst
        drag 506 158 560 150; choose sum
        drag 647 158 800 130
        drag 647 158 560 300; choose waveguide
        drag 645 323 590 130
        press ctrl+s; name_file string; await_title string.rondo
        rondo render string.rondo --notes A3:1 -o string.wav)");
    CHECK_THAT(desktop.read("string.rondo"), Catch::Contains("sum1 = burst + waveguide1\n"));
    CHECK(desktop.pitch_in("string.wav", 130, 400) == Approx(220).epsilon(0.01));
}
