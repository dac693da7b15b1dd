// The lock-free queues and counters between a synth on the audio thread and its remotes.
#pragma once

#include "synth/patch_instance.hpp"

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
using SynthCommand = std::variant<ScoreEvent, KnobMove, PatchInstance*>;

struct SynthQueues {
    static constexpr std::size_t most_silenced = 64;

    SynthOptions options;

    /// Each queue allows one thread at each end, so remotes take turns. The audio thread never
    /// does.
    std::mutex remotes{};
    std::deque<std::unique_ptr<PatchInstance>> instances{}; // oldest first
    std::uint64_t instances_freed = 0;

    moodycamel::ReaderWriterQueue<SynthCommand> commands{};
    moodycamel::ReaderWriterQueue<SilencedVoice> silenced_voices{most_silenced};
    std::atomic<std::uint64_t> instances_retired = 0;
    std::atomic<std::size_t> sounding_notes = 0;
    std::atomic<bool> is_silenced = false;
};

} // namespace rondo
