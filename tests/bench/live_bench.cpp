// How live play keeps time: from a save to the new sound, and a callback's share of its period.
//   live_bench [INSTRUMENT]
//   live_bench --tables       a long convolution, and a large table
#include "language/shipped.hpp"
#include "playback/audio_processor.hpp"
#include "playback/patch_watcher.hpp"
#include "support/process.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

using namespace rondo;

namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr std::size_t block_frames = 128;
constexpr Seconds period{static_cast<double>(block_frames) / default_rate};

/// A processor that is called as a sound card would call it.
class Card {
public:
    explicit Card(const Source& source, std::size_t frames = block_frames)
        : renderer_(
              {.source = source, .block_frames = frames, .is_live = true, .is_open_ended = true}),
          processor_(renderer_), samples_(2 * frames) {}

    [[nodiscard]] const Renderer& renderer() const { return renderer_; }

    void strike(NoteId note) const {
        const double key = 48 + 0.75 * static_cast<double>(note % live_voice_limit);
        renderer_.remote().send({.note = note, .freq = note_frequency(key), .velocity = 0.8});
    }

    const std::vector<float>& call() {
        processor_.fill({samples_, 2});
        return samples_;
    }

private:
    Renderer renderer_;
    AudioProcessor processor_;
    std::vector<float> samples_;
};

/// Sleeping between callbacks lets the caches cool, as they do on a real device.
class Pace {
public:
    void wait(Seconds time = period) {
        due_ = std::max(due_ + std::chrono::duration_cast<Clock::duration>(time), Clock::now());
        std::this_thread::sleep_until(due_);
    }

private:
    Clock::time_point due_ = Clock::now();
};

double percentile(std::vector<double> values, double share) {
    std::ranges::sort(values);
    return values[static_cast<std::size_t>(std::ceil(share * static_cast<double>(values.size()))) -
                  1];
}

double thread_seconds() {
    timespec time{};
    ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// Halves the level, and waits for the first sample that differs from an unedited twin's.
Seconds time_one_save(std::string text) {
    constexpr std::string_view result = "\nout = ";
    const test::Folder folder;
    folder.write("patch.rondo", text);
    const Source source{folder / "patch.rondo", text};
    Card edited(source);
    Card twin(source);
    NoticeBoard notices;
    const PatchWatcher watcher(
        source, edited.renderer().compile_options(),
        [&](CompiledPatch patch) { edited.renderer().remote().replace(std::move(patch)); },
        notices);
    for (const NoteId note : {16U, 32U, 48U}) {
        edited.strike(note);
        twin.strike(note);
    }
    Pace pace;
    for (int block = 0; block < 50; ++block) {
        pace.wait();
        if (edited.call() != twin.call()) {
            throw std::runtime_error("the twins differ before the edit");
        }
    }
    text.replace(text.find(result), result.size(), "\nout = 0.5*");
    const Clock::time_point saved = Clock::now();
    folder.write("patch.rondo", text);
    do {
        pace.wait();
        if (Clock::now() - saved > std::chrono::seconds(20)) {
            throw std::runtime_error("the edit was never heard");
        }
    } while (edited.call() == twin.call());
    return Clock::now() - saved;
}

void time_saves(const std::string& text) {
    std::vector<double> times(20);
    std::ranges::generate(times, [&] { return 1e3 * time_one_save(text).count(); });
    fmt::print("save to new sound, {} saves (target 100 ms):\n"
               "  best {:.1f} ms, median {:.1f} ms, worst {:.1f} ms\n",
               times.size(), std::ranges::min(times), percentile(times, 0.5), percentile(times, 1));
}

/// 64 notes are held. Ten times a second another is struck, and steals a voice.
void time_callbacks(const std::string& text) {
    constexpr std::size_t callbacks = 10000;
    constexpr std::size_t callbacks_a_note = default_rate / block_frames / 10;
    Card card({"patch.rondo", text});
    NoteId notes = 0;
    while (notes < live_voice_limit) {
        card.strike(notes++);
    }
    std::vector<double> by_clock;
    std::vector<double> by_processor;
    Pace pace;
    for (std::size_t count = 1; count <= callbacks; ++count) {
        if (count % callbacks_a_note == 0) {
            card.strike(notes++);
        }
        pace.wait();
        const double used = thread_seconds();
        const Clock::time_point began = Clock::now();
        card.call();
        const Seconds spent = Clock::now() - began;
        by_processor.push_back(100 * (thread_seconds() - used) / period.count());
        by_clock.push_back(100 * spent / period);
    }
    fmt::print(
        "{} callbacks of {} frames, {} notes sounding (target: 99.9th percentile under 25%):\n",
        callbacks, block_frames, card.renderer().remote().sounding_notes());
    for (const auto& [name, loads] :
         {std::pair("elapsed time", by_clock), std::pair("processor time", by_processor)}) {
        fmt::print("  {}: median {:.1f}%, 99.9th percentile {:.1f}%, worst {:.1f}% of the period\n",
                   name, percentile(loads, 0.5), percentile(loads, 0.999), percentile(loads, 1));
    }
}

void time_tables() {
    constexpr std::size_t frames = 64;
    const Seconds short_period{static_cast<double>(frames) / default_rate};
    const test::Folder folder;
    folder.run("sox -n -r 48000 -c 2 room.wav synth 3 whitenoise pinknoise fade l 0 3 3 gain -50");
    const auto compiled = [&](const std::string& text) {
        const Clock::time_point began = Clock::now();
        auto card = std::make_unique<Card>(Source{folder / "patch.rondo", text}, frames);
        fmt::print("{}\n  compiles in {:.3f} s\n", text, Seconds(Clock::now() - began).count());
        return card;
    };
    compiled("lookup (1e6*phasor 1) [sin (k*k) | k <- [0..999999]]");
    const auto card = compiled("convolve (soundFile \"room.wav\") (noise 0, noise 1)");
    std::vector<double> loads(15000);
    Pace pace;
    for (double& load : loads) {
        pace.wait(short_period);
        const Clock::time_point began = Clock::now();
        card->call();
        load = 100 * (Clock::now() - began) / short_period;
    }
    fmt::print("  {} callbacks of {} frames: median {:.1f}%, 99.9th percentile {:.1f}%, worst "
               "{:.1f}% of the period\n",
               loads.size(), frames, percentile(loads, 0.5), percentile(loads, 0.999),
               percentile(loads, 1));
    const double used = thread_seconds();
    for (std::size_t n = 0; n < loads.size(); ++n) {
        card->call();
    }
    fmt::print("  without pauses, {:.0f} times real time\n", static_cast<double>(loads.size()) *
                                                                 short_period.count() /
                                                                 (thread_seconds() - used));
}

} // namespace

int main(int count, char** words) {
    const std::string_view name = count > 1 ? words[1] : "flute";
    if (name == "--tables") {
        time_tables();
        return 0;
    }
    const auto shipped = shipped_instruments();
    const auto found = std::ranges::find(shipped, name, &ShippedFile::name);
    if (found == shipped.end()) {
        fmt::print(stderr, "no shipped instrument `{}`\n", name);
        return 2;
    }
    time_saves(std::string(found->text));
    time_callbacks(std::string(found->text));
}
