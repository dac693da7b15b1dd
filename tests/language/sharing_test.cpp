#include "signal/patch.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <algorithm>

using namespace rondo;

namespace {

Network network_of(std::string text) {
    return unfold_patch({"t", std::move(text)}, 48000, 0).voice;
}

std::ptrdiff_t count(const Network& network, Op op) {
    return std::ranges::count_if(network.nodes, [&](NodeId id) { return network[id].op == op; });
}

} // namespace

TEST_CASE("equal leaves and operations are one node") {
    const Network network = network_of("f 2 + f (1 + 1)\nf k = sin (k*freq)*param \"g\" 1 0 1");
    CHECK(count(network, Op::constant) == 1);
    CHECK(count(network, Op::freq) == 1);
    CHECK(count(network, Op::knob) == 1);
    CHECK(count(network, Op::arithmetic) == 4);
}

TEST_CASE("equal delays inside a loop are one node") {
    CHECK(count(network_of("y = vel + delay (y/2)*delay (y/2)"), Op::cons) == 1);
}

TEST_CASE("equal loops are one loop") {
    const std::string counter = "\nf step = n where n = 0 : n + step";
    CHECK(count(network_of("sin (f 1) + cos (f 1)" + counter), Op::cons) == 1);
    CHECK(count(network_of("sin (f 1) + cos (f 2)" + counter), Op::cons) == 2);
}

TEST_CASE("zero and minus zero stay apart") {
    CHECK(count(network_of("vel/0 + vel/(-0)"), Op::constant) == 2);
}

TEST_CASE("sharing in master leaves the voice whole") {
    const PatchNetworks patch = unfold_patch(
        {"t", "out = vel*g\ng = sin (0 : noise 1)\nmaster s = (0 : noise 1)*s + g"}, 48000, 0);
    for (const Network* network : {&patch.voice, &patch.master.value()}) {
        CHECK(count(*network, Op::cons) == 1);
        for (const NodeId id : network->nodes) {
            for (const NodeId operand : (*network)[id].operands()) {
                CHECK(std::ranges::count(network->nodes, operand) == 1);
            }
        }
    }
}

TEST_CASE("the work of unfolding grows in step with the program") {
    const std::string_view program =
        GENERATE("foldr (\\k s -> onePole (1/k) s) vel [2..{0}]",
                 "sum (map (\\k -> sin (phasor (k*freq))/k) [1..{0}])",
                 "iir (map recip [1..{0}]) (map recip [1..{0}]) vel",
                 "iterate (\\s -> s*s + delay s) vel !! {0}", "filter (>0) (take {0} (noise 0))");
    CAPTURE(program);
    const Network small = network_of(fmt::format(fmt::runtime(program), 500));
    const Network large = network_of(fmt::format(fmt::runtime(program), 4000));
    REQUIRE_FALSE(large.endless_at);
    CHECK(large.nodes.size() < 9 * small.nodes.size());
    CHECK(large.program->effort() < 9 * small.program->effort());
}
