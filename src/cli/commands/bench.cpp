#include "cli/commands/commands.hpp"
#include "cli/sound_request.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace rondo {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// With one running sum, each addition would wait for the last, as long as a small patch takes.
double sum_of_squares(const double* samples, std::size_t count) {
    constexpr std::size_t lanes = 16;
    std::array<double, lanes> sums{};
    const std::size_t whole = count - count % lanes;
    for (std::size_t start = 0; start < whole; start += lanes) {
#pragma GCC unroll 16
        for (std::size_t lane = 0; lane < lanes; ++lane) {
            sums[lane] += samples[start + lane] * samples[start + lane];
        }
    }
    return std::inner_product(samples + whole, samples + count, samples + whole,
                              std::reduce(sums.begin(), sums.end()));
}

void bench(const SoundOptions& options) {
    const Clock::time_point began = Clock::now();
    Renderer renderer(load_sound(options));
    warn_of_mismatches(options, renderer);
    const auto channels = static_cast<std::size_t>(renderer.channels());
    SoundBlock block(renderer.block_frames());
    Frame frames = 0;
    double energy = 0;
    const auto render_block = [&] {
        const std::size_t made = renderer.render(block.output(), block.frames());
        for (std::size_t side = 0; side < channels; ++side) {
            energy += sum_of_squares(block.input()[side], made);
        }
        frames += made;
        return made == block.frames();
    };

    const Clock::time_point compiled = Clock::now();
    bool goes_on = render_block();
    const Seconds to_first_sample = Clock::now() - began;
    while (goes_on) {
        goes_on = render_block();
    }
    const Seconds spent = Clock::now() - compiled;
    report_ending(renderer);

    const auto count = static_cast<double>(std::max<Frame>(frames, 1));
    const double seconds = static_cast<double>(frames) / renderer.rate();
    if (options.score.names_music()) {
        const Score& score = renderer.options().score;
        fmt::print("score: {} notes, {:.6f} s\n",
                   std::ranges::count(score.events, ScoreEvent::Kind::note_on, &ScoreEvent::kind),
                   score.seconds);
    }
    fmt::print("sound: {:.3f} s, {} frames at {} Hz\n", seconds, frames, renderer.rate());
    fmt::print("first sample: {:.1f} ms from the text\n", 1e3 * to_first_sample.count());
    fmt::print("speed: {:.1f}x real time, {:.2f} ns a frame\n", seconds / spent.count(),
               1e9 * spent.count() / count);
    fmt::print("rms: {:.9g}\n", std::sqrt(energy / count / static_cast<double>(channels)));
}

} // namespace

Command bench_command() {
    const auto sound = std::make_shared<SoundOptions>();
    Command command{"bench",
                    "Time what render would compute, on one thread",
                    {"rondo bench flute --notes C4+E4+G4+C5:60", "rondo bench pluck --engine lazy"},
                    [sound] { bench(*sound); }};
    add_sound_options(command, *sound);
    return command;
}

} // namespace rondo
