// What passes between a synth on the audio thread and its remotes.
#pragma once

#include "synth/rig.hpp"

#include <readerwriterqueue/readerwriterqueue.h>

#include <deque>
#include <mutex>
#include <variant>

namespace rondo {

struct KnobMove {
    std::size_t knob = 0;
    double value = 0;
};

/// One queue keeps these in order, so a knob's number is always that of the patch that gets it.
using SynthCommand = std::variant<ScoreEvent, KnobMove, Rig*>;

struct Handoff {
    static constexpr std::size_t most_casualties = 64;

    SynthOptions options;

    /// Makes the remotes one thread as far as the queues go. The audio thread never takes it.
    std::mutex remotes{};
    std::deque<std::unique_ptr<Rig>> rigs{}; // oldest first
    std::uint64_t rigs_freed = 0;

    moodycamel::ReaderWriterQueue<SynthCommand> commands{};
    moodycamel::ReaderWriterQueue<Casualty> casualties{most_casualties};
    std::atomic<std::uint64_t> rigs_retired = 0;
    std::atomic<std::size_t> sounding_notes = 0;
    std::atomic<bool> is_silenced = false;
};

} // namespace rondo
