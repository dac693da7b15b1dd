#include "cli/commands/commands.hpp"
#include "cli/messages.hpp"
#include "cli/sound_request.hpp"
#include "cli/usage_error.hpp"
#include "language/vectorised.hpp"
#include "playback/audio_processor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <numbers>
#include <numeric>

namespace rondo {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

struct BenchOptions {
    SoundOptions sound;
    bool is_live = false;
    std::optional<std::string> moving_knob;
};

/// With one running sum, each addition would wait for the last, as long as a small patch takes.
RONDO_VECTORISED double sum_of_squares(const double* samples, std::size_t count) {
    constexpr std::size_t step = 16;
    FourDoubles sums{};
    const std::size_t whole = count - count % step;
    for (std::size_t first = 0; first < whole; first += step) {
        FourDoubles part{};
#pragma GCC unroll 4
        for (std::size_t n = 0; n < step; n += 4) {
            FourDoubles four;
            std::memcpy(&four, samples + first + n, sizeof four);
            part = n > 0 ? part + four * four : four * four;
        }
        sums += part;
    }
    return std::inner_product(samples + whole, samples + count, samples + whole,
                              sums[0] + sums[1] + sums[2] + sums[3]);
}

/// The sound that has been made, and when.
struct Tally {
    Clock::time_point began = Clock::now();
    Clock::time_point first_sample{};
    Seconds spent{};
    Frame frames = 0;
    std::size_t channels = 1;
    double energy = 0;

    void add(InputChannels sound, std::size_t count) {
        for (std::size_t side = 0; side < channels; ++side) {
            energy += sum_of_squares(sound[side], count);
        }
        frames += count;
    }

    /// `render_block` gives false once the sound is over.
    void time(Renderer& renderer, auto render_block) {
        const Clock::time_point compiled = Clock::now();
        bool goes_on = render_block();
        first_sample = Clock::now();
        renderer.wait_for_all(); // in real time, that takes only the first few blocks
        const Clock::time_point resumed = Clock::now();
        while (goes_on) {
            goes_on = render_block();
        }
        spent = Clock::now() - resumed + (first_sample - compiled);
    }
};

/// Drags a knob to and fro about its value, as a hand would.
class Hand {
public:
    Hand(const Renderer& renderer, const std::string& name)
        : remote_(renderer.remote()), rate_(renderer.rate()) {
        const std::vector<Knob>& knobs = renderer.patch().knobs;
        const auto named =
            std::ranges::find_if(knobs, [&](const Knob& knob) { return knob.answers_to(name); });
        const std::size_t place = find_knob(knobs, name, named != knobs.end() ? named->initial : 0);
        knob_ = knobs[place];
        middle_ = remote_.knob_values()[place];
        swing_ = (middle_ != 0 ? std::abs(middle_) : knob_.highest - knob_.lowest) / 5;
        if (knob_.steps()) {
            swing_ = knob_.highest - knob_.lowest;
        }
    }

    void move(Frame now) {
        constexpr Frame frames_a_move = 512;
        constexpr double swings_a_second = 1.5;
        for (; next_ <= now; next_ += frames_a_move) {
            const double turns = swings_a_second * static_cast<double>(next_) / rate_;
            const double value = middle_ + swing_ * std::sin(2 * std::numbers::pi * turns);
            remote_.move_knob(knob_.name, knob_.nearest(value));
        }
    }

private:
    SynthRemote remote_;
    double rate_;
    Knob knob_;
    double middle_ = 0;
    double swing_ = 0;
    Frame next_ = 0;
};

void time_render(Renderer& renderer, Tally& tally) {
    SoundBlock block(renderer.block_frames());
    tally.time(renderer, [&] {
        const std::size_t made = renderer.render(block.output(), block.frames());
        tally.add(block.input(), made);
        return made == block.frames();
    });
    report_ending(renderer);
}

/// Calls the audio callback as a sound card would, but without waiting.
void time_callback(Renderer& renderer, const std::optional<std::string>& knob, Tally& tally) {
    renderer.hold_input();
    AudioProcessor processor(renderer, {.meter = std::bind_front(&Tally::add, &tally)});
    std::optional<Hand> hand;
    if (knob) {
        hand.emplace(renderer, *knob);
    }
    const bool is_endless = renderer.band() == nullptr && !renderer.options().seconds &&
                            !renderer.patch().is_instrument &&
                            !(renderer.options().input_file && renderer.patch().reads_input);
    const Frame end = frames_in(is_endless ? free_running_seconds : HUGE_VAL, renderer.rate());
    std::vector<float> card(2 * renderer.block_frames());
    tally.time(renderer, [&] {
        if (hand) {
            hand->move(tally.frames);
        }
        const auto frames = std::min<Frame>(renderer.block_frames(), end - tally.frames);
        processor.fill({std::span(card).first(2 * frames)});
        return !processor.has_finished() && tally.frames < end;
    });
    if (std::vector<Diagnostic> blow_ups = renderer.collect(); !blow_ups.empty()) {
        throw ProgramError(std::move(blow_ups.front()));
    }
    for (const std::string& warning : processor.finish()) {
        warn(warning);
    }
}

void bench(const BenchOptions& options) {
    if (options.is_live && options.sound.patch.engine == Engine::lazy) {
        throw UsageError("--live times the audio callback, and the lazy engine runs outside it"
                         "\nhint: leave out --live");
    }
    if (options.moving_knob && options.sound.is_for_band()) {
        throw UsageError("--move is for one patch, and not for the band");
    }
    Tally tally;
    RendererOptions sound = load_sound(options.sound);
    sound.is_live = options.is_live;
    Renderer renderer(std::move(sound));
    renderer.wait_for_start();
    warn_of_mismatches(options.sound, renderer);
    tally.channels =
        renderer.band() != nullptr ? 2 : static_cast<std::size_t>(renderer.patch().channels);
    options.is_live ? time_callback(renderer, options.moving_knob, tally)
                    : time_render(renderer, tally);

    const auto count = static_cast<double>(std::max<Frame>(tally.frames, 1));
    const double seconds = static_cast<double>(tally.frames) / renderer.rate();
    if (options.sound.score.names_music()) {
        const Score& score = renderer.options().score;
        fmt::print("score: {} notes, {:.6f} s\n",
                   std::ranges::count(score.events, ScoreEvent::Kind::note_on, &ScoreEvent::kind),
                   score.seconds);
    }
    fmt::print("sound: {:.3f} s, {} frames at {} Hz\n", seconds, tally.frames, renderer.rate());
    fmt::print("first sample: {:.1f} ms from the text\n",
               1e3 * Seconds(tally.first_sample - tally.began).count());
    fmt::print("speed: {:.1f}x real time, {:.2f} ns a frame\n", seconds / tally.spent.count(),
               1e9 * tally.spent.count() / count);
    fmt::print("rms: {:.9g}\n",
               std::sqrt(tally.energy / count / static_cast<double>(tally.channels)));
}

} // namespace

Command bench_command() {
    const auto options = std::make_shared<BenchOptions>();
    Command command{"bench",
                    "Time what render or play would compute, on one thread",
                    {"rondo bench flute --notes C4+E4+G4+C5:60", "rondo bench pluck --engine lazy",
                     "rondo bench plate --live --move decay --seconds 60"},
                    [options] { bench(*options); }};
    command.add_flag("--live", "Run it as `play` does, with no sound card", options->is_live);
    command
        .add({"--move", "KNOB", "Drag this knob to and fro meanwhile", store(options->moving_knob)})
        .needs = "--live";
    add_sound_options(command, options->sound);
    return command;
}

} // namespace rondo
