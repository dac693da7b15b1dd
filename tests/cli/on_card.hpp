// Scripts that run `rondo play` on a private sound server, and the levels that they record.
#pragma once

#include "cli/shell.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace rondo::test {

/// The scripts wait for what Rondo prints, so a slow machine only makes them slow. A steady level
/// would be taken out as DC, so `$buzz` after a formula flips the sign of every other sample.
constexpr const char* script_tools = R"script(
set -e
trap 'cat log >&2; kill $(jobs -p) 2>/dev/null || true; wait' EXIT
buzz='*flip; flip = 1 : -flip'
play() { : > log; $through rondo play "$@" 2> log & player=$!; told Playing; }
told() { until (( $(grep -c "$1" log) >= ${2:-1} )); do kill -0 $player; sleep .02; done; }
await() { until "$@" > /dev/null 2>&1; do sleep .02; done; }
quit() { kill -INT $player; wait $player; }
record() { jack_rec -f "$1" -d 1 -b 32 -B 480000 "${2:-$(jack_lsp | grep :out_0)}" > /dev/null; }
keep_a_second() { head -c 192000 | sox -t f32 -r 48000 -c 1 - "$1"; }
record_pulse() {
    parec -d v.monitor --format=float32le --rate=48000 --channels=1 --latency-msec=50 | keep_a_second "$1"
}
record_pipewire() {
    pw-record -P '{ stream.capture.sink=true }' --target "${2:-speakers}" --format f32 --rate 48000 \
        --channels 2 - | sox -t f32 -r 48000 -c 2 - -t f32 - remix 1 2> /dev/null | keep_a_second "$1"
}
mock_dev_snd() {
    export LD_PRELOAD=')script" MOCK_DEV_SND R"script(' MOCK_SND=$PWD
    cat ')script" SUPPORT_FOLDER R"script(/mocks/dev_snd.conf' >> "$ALSA_CONFIG_PATH"
}
)script";

/// `card` is the first two arguments of virtual-card, which runs with the variables in `settings`.
inline Outcome on_card(const Shell& shell, const std::string& card, const std::string& script,
                       const std::string& settings = "") {
    shell.write("script", script_tools + script);
    Outcome outcome = shell(settings + " virtual-card " + card + " bash script");
    CAPTURE(card, settings, script, outcome.out, outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome;
}

using Levels = std::vector<long>;

/// The sizes of the samples heard, in thousandths, each time that one lasts for 50 ms. The start is
/// left out, since the recorder may not be connected yet.
inline Levels levels(const Shell& shell, const std::string& name) {
    const std::vector<double> samples = decode(shell, name).channels.at(0);
    const auto level = [&](std::size_t n) { return std::lround(1000 * std::abs(samples[n])); };
    Levels heard;
    std::size_t run = 0;
    for (std::size_t n = 9600; n < samples.size(); ++n) {
        run = level(n) == level(n - 1) ? run + 1 : 0;
        if (run == 2400) {
            heard.push_back(level(n));
        }
    }
    return heard;
}

} // namespace rondo::test
