// The machine code checks no bounds. So this program gives all cache-aligned memory, which is what
// that code uses, a wide margin of unreadable pages on either side.
#include "native/processors.hpp"
#include "synth/compiled_patch.hpp"

#include <catch2/catch.hpp>
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <limits>
#include <new>

namespace {

constexpr std::size_t cache_line_bytes = 64;
constexpr std::size_t guard_bytes = std::size_t{1} << 30U;

struct Placement {
    bool touches_end = false; // a block smaller than its pages can touch only one guard
    std::size_t largest = 0;
};

Placement& placement() {
    thread_local Placement state; // `operator new` can be told nothing
    return state;
}

std::size_t page_bytes() {
    return static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
}

} // namespace

// A mapping is a page that holds its size, a guard, the block's pages, and a guard.
void* operator new(std::size_t size, std::align_val_t alignment) {
    const auto step = static_cast<std::size_t>(alignment);
    size = (size + step - 1) / step * step;
    if (step < cache_line_bytes) {
        return std::aligned_alloc(step, size);
    }
    const std::size_t usable = (size + page_bytes() - 1) / page_bytes() * page_bytes();
    const std::size_t whole = page_bytes() + usable + 2 * guard_bytes;
    void* mapping = ::mmap(nullptr, whole, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        throw std::bad_alloc();
    }
    char* pages = static_cast<char*>(mapping) + page_bytes() + guard_bytes;
    ::mprotect(mapping, page_bytes(), PROT_READ | PROT_WRITE);
    ::mprotect(pages, usable, PROT_READ | PROT_WRITE);
    *static_cast<std::size_t*>(mapping) = whole;
    placement().largest = std::max(placement().largest, size);
    return placement().touches_end ? pages + usable - size : pages;
}

void operator delete(void* block, std::align_val_t alignment) noexcept {
    if (block == nullptr || static_cast<std::size_t>(alignment) < cache_line_bytes) {
        std::free(block);
        return;
    }
    const std::size_t into_page = reinterpret_cast<std::uintptr_t>(block) % page_bytes();
    void* mapping = static_cast<char*>(block) - into_page - guard_bytes - page_bytes();
    ::munmap(mapping, *static_cast<std::size_t*>(mapping));
}

void operator delete(void* block, std::size_t /*size*/, std::align_val_t alignment) noexcept {
    operator delete(block, alignment);
}

namespace rondo::test {
namespace {

constexpr double longest = 7000;
constexpr std::size_t frames = 20000; // twice round the ring
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr std::array odd_lengths{
    not_a_number, -not_a_number, infinity, -infinity, -1.0,    -0.0,        0.5,    -1e300, 1e300,
    0x1p31,       0x1p52,        0x1p63,   -0x1p63,   longest, longest + 1, 5e-324, 3.0};

/// Each lasts a while, and then they change at every sample, so that vectors are also gathered.
std::vector<double> lengths() {
    std::vector<double> all(frames);
    for (std::size_t n = 0; n < frames; ++n) {
        all[n] = odd_lengths.at((n / 1000 % 2 == 0 ? n / 50 : n) % odd_lengths.size());
    }
    return all;
}

/// A block that is not finite is left as zeros.
std::vector<double> samples_of(const std::string& text, const std::string& processor,
                               std::size_t notes) {
    constexpr std::size_t block = 125;
    placement().largest = 0;
    const CompiledPatch patch = compile_patch({"test", text + "\nn = 1 : n + 1"},
                                              {.input_channels = 1, .processor = processor});
    patch.voices->reserve(notes);
    REQUIRE(static_cast<double>(placement().largest) > longest * sizeof(double));
    for (std::size_t voice = 0; voice < notes; ++voice) {
        patch.voices->start(voice, {odd_lengths.at(voice), 1, voice});
    }
    const std::vector<double> input = lengths();
    std::vector<double> samples(frames);
    for (std::size_t done = 0; done < frames; done += block) {
        patch.voices->set_freq(0, odd_lengths.at(done / block % odd_lengths.size()));
        if (!patch.voices->render({&input[done], &input[done]}, {&samples[done]}, block)) {
            std::fill_n(&samples[done], block, 0);
        }
    }
    return samples;
}

} // namespace

TEST_CASE("a length past either end of its range reads that end") {
    placement().touches_end = GENERATE(false, true);
    const std::string processor = GENERATE(from_range(processors()));
    const std::vector<double> samples = samples_of("delayBy (clamp 0 7000 input) n", processor, 1);
    const std::vector<double> input = lengths();
    std::size_t wrong = 0;
    for (std::size_t n = 0; n < frames; ++n) {
        const auto reads = [&](double length) {
            return samples[n] == std::max(static_cast<double>(n + 1) - std::floor(length), 0.0);
        };
        const bool is_right = std::isnan(input[n]) ? reads(0) || reads(longest)
                                                   : reads(std::clamp(input[n], 0.0, longest));
        wrong += is_right ? 0 : 1;
    }
    CHECK(wrong == 0);
}

TEST_CASE("whatever its length, a line gives only what was put in") {
    const std::string text =
        GENERATE("delayBy (7000*frac input) n", "delayBy (3500 + 3500*sin input) n",
                 "delayBy (7000*tanh input) n", "delayFrac (min 7000 (abs input)) n",
                 "delayBy (if input < 0 then 7000 else min input 5) n", "delayBy (2*sr/freq) n*vel",
                 "delayBy (clamp 0 7000 (log (vel - 2))) n",
                 "y = max (n*vel) (delayBy (clamp 1 7000 (input*freq)) y)",
                 "y = max n (delayBy (clamp 20 7000 (input*delay y)) y)");
    const std::string processor = GENERATE(from_range(processors()));
    CAPTURE(text, processor);
    const std::size_t notes = text.find("vel") == std::string::npos ? 1 : 9;
    for (const bool touches_end : {false, true}) {
        placement().touches_end = touches_end;
        const std::vector<double> samples = samples_of(text, processor, notes);
        std::size_t strays = 0;
        for (std::size_t n = 0; n < frames; ++n) {
            strays +=
                samples[n] >= 0 && samples[n] <= static_cast<double>(notes * (n + 1)) ? 0U : 1U;
        }
        CHECK(strays == 0);
        CHECK(std::ranges::max(samples) > longest);
    }
}

TEST_CASE("an index that is outside a table reads 0") {
    placement().touches_end = GENERATE(false, true);
    const std::string processor = GENERATE(from_range(processors()));
    // With the 0 that follows them, 7,007 numbers fill whole cache lines.
    const std::vector<double> samples = samples_of("lookup input [1..7007]", processor, 1);
    std::vector<double> expected = lengths();
    for (double& index : expected) {
        index = index >= 0 && index < 7007 ? std::floor(index) + 1 : 0;
    }
    CHECK(samples == expected);
}

TEST_CASE("whatever its index or speed, a table gives only what is in it") {
    const std::string text = GENERATE(
        "y = lookup (input*vel + (0 : y)) t", "lookup (freq*input) t*vel", "lookupCubic input t",
        "sampler input t*vel", "sampler (min input 1e300) t", "loopSampler input (-input) input t",
        "7007*wavetable [1, 1, 1] input*vel",
        "7007*scanWavetable 2 [1, 1, 0, 0] input (freq/9)*vel", "convolve (t/7007^2) (7007*vel)");
    const std::string processor = GENERATE(from_range(processors()));
    CAPTURE(text, processor);
    const std::size_t notes = text.find("vel") == std::string::npos ? 1 : 9;
    for (const bool touches_end : {false, true}) {
        placement().touches_end = touches_end;
        const std::vector<double> samples = samples_of(text + "\nt = [1..7007]", processor, notes);
        CHECK(std::ranges::all_of(samples, [&](double sample) {
            return std::fabs(sample) <=
                   1.25 * 7007 * static_cast<double>(notes); // a cubic overshoots
        }));
    }
}

} // namespace rondo::test
