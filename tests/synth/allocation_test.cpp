// Counts this program's allocations by replacing `operator new`.
#include "fake_voices.hpp"
#include "synth/notes.hpp"
#include "synth/safety_stage.hpp"

#include <catch2/catch.hpp>

#include <cstdlib>

using namespace rondo;
using namespace rondo::test;

namespace {

std::size_t& allocations() {
    thread_local std::size_t count = 0;
    return count;
}

} // namespace

[[gnu::noinline]] void* operator new(std::size_t size) {
    ++allocations();
    if (void* const memory = std::malloc(std::max<std::size_t>(size, 1))) {
        return memory;
    }
    throw std::bad_alloc();
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}

[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}

TEST_CASE("with a voice limit, notes, stealing, knobs and the tail allocate nothing") {
    const bool live = GENERATE(false, true);
    const std::size_t before_set_up = allocations();
    const FakePatch patch{
        .voice = ringing, .reads_gate = true, .master = echo(2000), .master_memory = 2000};
    Performance performance(fake_synth(patch, 3), parse_notes("60+64+67 62+65+69+72 48:2"),
                            {.live = live});
    SafetyStage safety(rate, 1);
    std::array<double, 100> block{};

    const std::size_t before = allocations();
    while (performance.render({}, {block.data(), nullptr}, block.size()) == block.size()) {
        performance.synth().set_knob("brightness", 0.25);
        safety.process({block.data(), nullptr}, block.size());
    }
    const std::size_t after = allocations();

    CHECK(before > before_set_up); // the counter works
    CHECK(after == before);
    CHECK(performance.synth().frames_rendered() > 5000);
}
