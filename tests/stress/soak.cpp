// Plays random notes, knob moves and live swaps on the default sound card: soak [SECONDS [SWAPS]]
// It fails on a stuck note, on memory that grows, or if the sound ends.
#include "language/shipped.hpp"
#include "playback/standalone_host.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <random>

namespace rondo::test {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr int rounds = 10;
constexpr std::size_t most_held = 6;
constexpr double most_growth_mib = 16;
constexpr const char* resting_patch = "0.01*gate*noise 0"; // ends as soon as it is released

double resident_mib() {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * static_cast<double>(::sysconf(_SC_PAGESIZE)) / (1U << 20U);
}

class Soak {
public:
    Soak() { host_.start(); }

    void play_for(Seconds time) {
        for (const auto end = Clock::now() + time; Clock::now() < end; wait()) {
            if (chance() < 0.2) {
                press_or_lift();
            }
            if (chance() < 0.2) {
                turn_something();
            }
        }
    }

    /// Mostly an edit of the patch that is playing, and sometimes another instrument.
    void swap() {
        const bool is_edit = !text_.empty() && chance() < 0.7;
        if (!is_edit) {
            text_ = shipped_instruments()[pick(shipped_instruments().size())].text;
        }
        std::string edited = text_;
        if (const std::size_t out = edited.find("\nout = "); out != std::string::npos) {
            edited.insert(out + 7, fmt::format("{:.3f}*", chance()));
        }
        replace(edited, is_edit ? Keep::state : Keep::held_notes);
        ++swaps_;
    }

    /// Lifts every key, and gives the memory in use. A note that is still held would start again
    /// in the resting patch, and never end.
    double rest() {
        while (!held_.empty()) {
            lift(0);
        }
        text_.clear();
        replace(resting_patch, Keep::held_notes);
        for (int polls = 0; polls < 50 || remote_.sounding_notes() > 0; ++polls) {
            if (polls == 3000) {
                throw std::runtime_error("a note is stuck");
            }
            wait();
        }
        fmt::print("{} swaps, {} notes, {} knob moves, {} underflows, {} errors, {:.1f} MiB\n",
                   swaps_, notes_, moves_, host_.underflows(), errors_, resident_mib());
        std::fflush(stdout);
        return resident_mib();
    }

private:
    double chance() { return std::uniform_real_distribution<>()(random_); }
    std::size_t pick(std::size_t count) { return random_() % count; }

    void wait() {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        for (Diagnostic& blow_up : host_.poll()) {
            notices_.post(Notice::Kind::error, std::move(blow_up));
        }
        for (const Notice& notice : notices_.take()) {
            errors_ += notice.kind == Notice::Kind::error ? 1 : 0;
            fmt::print("{}\n", format(notice.content));
        }
        if (host_.processor().has_finished()) {
            throw std::runtime_error("the sound has ended");
        }
    }

    void replace(const std::string& text, Keep keep) {
        remote_.replace(compile_patch({"soak", text}, host_.renderer().compile_options()), keep);
    }

    void lift(std::size_t index) {
        remote_.send({.kind = ScoreEvent::Kind::note_off, .note = held_[index]});
        held_.erase(held_.begin() + static_cast<std::ptrdiff_t>(index));
    }

    void press_or_lift() {
        if (const std::size_t index = pick(most_held); index < held_.size()) {
            lift(index);
            return;
        }
        held_.push_back(++notes_);
        remote_.send(
            {.note = notes_, .freq = note_frequency(21 + 87 * chance()), .velocity = chance()});
    }

    void turn_something() {
        const std::vector<Knob> knobs = remote_.knobs();
        if (const std::size_t index = pick(knobs.size() + 1); index < knobs.size()) {
            const Knob& knob = knobs[index];
            remote_.move_knob(knob.name,
                              knob.nearest(std::lerp(knob.lowest, knob.highest, chance())));
            ++moves_;
        } else {
            remote_.send({.kind = ScoreEvent::Kind::bend, .value = 4 * chance() - 2});
        }
    }

    NoticeBoard notices_;
    StandaloneHost host_{
        {.source = {"soak", resting_patch}, .voices = 8, .is_open_ended = true}, {}, notices_};
    SynthRemote remote_ = host_.renderer().remote();
    std::mt19937 random_{1};
    std::string text_;
    std::vector<NoteId> held_;
    NoteId notes_ = 0;
    int swaps_ = 0;
    int moves_ = 0;
    int errors_ = 0;
};

void soak(Seconds duration, int swaps_a_round) {
    Soak soak;
    const auto start = Clock::now();
    double settled = 0;
    double latest = 0;
    for (int round = 0; round < rounds; ++round) {
        for (int swap = 1; swap <= swaps_a_round; ++swap) {
            soak.swap();
            const auto due = start + duration * (round + 1.0 * swap / swaps_a_round) / rounds;
            soak.play_for(std::max<Seconds>(due - Clock::now(), Seconds(0.05)));
        }
        latest = soak.rest();
        settled = round < rounds / 3 ? std::max(settled, latest) : settled;
    }
    if (latest > settled + most_growth_mib) {
        throw std::runtime_error(
            fmt::format("memory grew from {:.1f} to {:.1f} MiB", settled, latest));
    }
    fmt::print("passed, in {:.0f} s\n", Seconds(Clock::now() - start).count());
}

} // namespace
} // namespace rondo::test

int main(int count, char** words) {
    using namespace rondo::test;
    try {
        soak(Seconds(count > 1 ? std::stod(words[1]) : 600),
             std::max((count > 2 ? std::stoi(words[2]) : 1000) / rounds, 1));
    } catch (const std::exception& error) {
        fmt::print("failed: {}\n", error.what());
        return 1;
    }
    return 0;
}
