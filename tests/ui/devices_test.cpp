#include "ui/desktop.hpp"

using namespace rondo::test;

TEST_CASE("the app outlives Sound > Devices with its device lost, and plays on one that comes") {
    const std::string start =
        GENERATE("start a.rondo a.rondo; stop", "stop; start a.rondo a.rondo");
    const Desktop desktop;
    desktop.write("a.rondo", "0.5*flip; flip = 1 : -flip");
    const Outcome outcome = desktop.use("stop() { kill -KILL $VCARD_PID; }; " + start + R"(
        for _ in {1..12}; do press ctrl+comma; sleep .1; press Escape; sleep .1; done
        vcard-server & server=$!
        peak() {
            parec -d v.monitor --format=float32le --rate=48000 --channels=1 --latency-msec=50 |
                head -c 48000 | sox -t f32 -r 48000 -c 1 - -n stat 2>&1 | grep 'Maximum amp.*0\.[1-9]'
        }
        (eventually peak; peak) || true
        quit; kill $server)",
                                        "pulse before.wav");
    CHECK_THAT(outcome.out, Catch::Contains("0.500"));
}
