#include "signal/lazy/lazy_voices.hpp"
#include "signal/patch.hpp"

#include <catch2/catch.hpp>
#include <malloc.h>

using namespace rondo;
using Catch::Contains;
using Samples = std::vector<double>;

namespace {

std::unique_ptr<Voices> sounding(const std::string& text) {
    auto voices = make_lazy_voices(unfold_patch({"test", text}, 48000, 0).voice);
    voices->reserve(1);
    voices->start(0, {.freq = 100, .velocity = 0.5});
    return voices;
}

Samples next(Voices& voices, std::size_t frames) {
    Samples left(frames);
    Samples right(frames);
    const bool is_finite = voices.render({}, {left.data(), right.data()}, frames);
    REQUIRE(is_finite);
    return left;
}

double bytes_in_use() {
    const struct mallinfo2 heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

} // namespace

TEST_CASE("what depends on a knob, freq or gate follows each change at once") {
    const auto voices = sounding(R"(out = i*(2*k + 1) + freq/10*gate + vel
k = param "k" 1 0 9; i = 0 : i + 1)");
    CHECK(next(*voices, 2) == Samples{10.5, 13.5});
    voices->set_knob(0, 2);
    CHECK(next(*voices, 2) == Samples{20.5, 25.5});
    voices->set_freq(0, 200);
    CHECK(next(*voices, 1) == Samples{40.5});
    voices->release(0);
    CHECK(next(*voices, 1) == Samples{25.5});
}

TEST_CASE("behind a delay a change is heard late, and a first sample is kept") {
    const auto voices = sounding(R"(delayBy 2 (2*k) + 100*head k where k = param "k" 1 0 9)");
    CHECK(next(*voices, 3) == Samples{100, 100, 102});
    voices->set_knob(0, 3);
    CHECK(next(*voices, 3) == Samples{102, 102, 106});
}

TEST_CASE("a stream that is first read long after the start still begins at its head") {
    const auto voices = sounding("out = g + (take 5000 0 ++ 10*g); g = 2*gate");
    next(*voices, 2);
    voices->release(0);
    next(*voices, 4998);
    CHECK(next(*voices, 3) == Samples{20, 20, 0});
}

TEST_CASE("arithmetic too long for one formula is split with nothing lost") {
    const auto voices = sounding(R"(sum (map (\n -> n*(i + gate)) [1..2000]) where i = 0 : i + 1)");
    CHECK(next(*voices, 3) == Samples{2001000, 2 * 2001000, 3 * 2001000});
}

TEST_CASE("the lazy engine runs in flat memory, and a stopped voice leaves nothing behind") {
    const std::string text =
        GENERATE("y = sin h : 2*cos h*y - (0:y); h = 2*pi*freq/sr", "y = 0 : 1 : y", "y = gate : y",
                 "y = 1 : 2 : 3 : drop 1 y", "y = take 100 (noise 0) ++ 0.5*(y + (0:y))",
                 "y = noise 0 + 0.5*delayFrac (sr/freq) y", "vibrato 5 50 (noise 0)",
                 "head n + n where n = noise 0", "tail n - n where n = noise 0",
                 "if vel > 0 then n else 2*n where n = gate*noise 0", "filter (> 0) (noise 0)",
                 "take 10 y ++ 0 where y = 1 : 0.5*y", "(n, 0 : n) where n = gate*noise 0");
    CAPTURE(text);
    constexpr double slack = 50'000; // a stream's past would take over 50 bytes a sample
    const auto voices = sounding(text);
    next(*voices, 110'000); // long enough to fill every delay line
    const double settled = bytes_in_use();
    next(*voices, 50'000);
    CHECK(bytes_in_use() < settled + slack);

    voices->stop(0);
    const double stopped = bytes_in_use();
    for (int note = 0; note < 1000; ++note) {
        voices->start(0, {});
        next(*voices, 20);
        voices->stop(0);
    }
    CHECK(bytes_in_use() < stopped + slack);
}

TEST_CASE("a sample that is not finite is traced to the equation where that began") {
    const auto [text, frame, message] = GENERATE(table<std::string, std::size_t, std::string>({
        {"out = 1 + 2*pole; pole = 1/(i - 3)", 3, "`pole` became infinite"},
        {"out = pole*pole + delayBy 1 pole; pole = 1/(i - 3)", 3, "`pole` became infinite"},
        {"out = 2*delayBy 4 root; root = sqrt (1 - i)", 6, "`root` became NaN"},
        {"out = i + slow; slow = log (gate - 1)", 0, "`slow` became infinite"},
        {"out = if i < 2 then a else b; a = 1/(i - 2); b = log (2 - i)", 2, "`b` became"},
        {"out = min 1 a + b; a = 1/(i*i); b = 2/i", 0, "`b` became infinite"},
        {"out = 2*f 3; f n = pole : f (n - 1) where pole = vel/n", 3, "`pole` became infinite"},
        {"out = y/2; y = 1 : 2*y", 1024, "`y` became infinite"},
    }));
    CAPTURE(text);
    const auto voices = sounding(text + "; i = 0 : i + 1");
    Samples samples(2000);
    REQUIRE(!voices->render({}, {samples.data(), nullptr}, samples.size()));
    const Fault fault = voices->explain_fault();
    CHECK(fault.frame == frame);
    CHECK_THAT(fault.cause.message, Contains(message));
}

TEST_CASE("a stream that needs the future, or its own present, is an error") {
    CHECK_THROWS_WITH(next(*sounding("tail gate"), 1), Contains("before they arrive"));
    CHECK_THROWS_WITH(next(*sounding("y = 0 : 1 + tail y"), 2), Contains("its own present value"));
}
