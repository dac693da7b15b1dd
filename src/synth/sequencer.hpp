// Sends a score's events to a sound module, each on its frame. Another thread can start, stop and
// move it.
#pragma once

#include "synth/sound_module.hpp"

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <deque>

namespace rondo {

class Sequencer {
public:
    explicit Sequencer(double rate) : rate_(rate) {}

    /// These are for one controlling thread. Notes that began before `seconds` are left out.
    void play(const std::shared_ptr<const Score>& score, double seconds);
    void stop();
    void set_looping(bool loops) { loops_ = loops; }
    /// A score's tempo map overrides it, and the map's last tempo stays when the score stops.
    void set_tempo(double bpm) { wanted_bpm_ = bpm; }
    [[nodiscard]] bool is_playing() const {
        return (is_pending() ? cues_.back().score.get() : score_.load()) != nullptr;
    }
    [[nodiscard]] double seconds() const {
        return static_cast<double>(is_pending() ? cues_.back().frame : frame_.load()) / rate_;
    }

    /// For the thread that renders. Plays the events that are due, and gives how many of `frames`
    /// to render before the next call. That is 0 where a loop wraps.
    std::size_t advance(SoundModule& module, std::size_t frames);

private:
    /// A place to play from.
    struct Cue {
        std::shared_ptr<const Score> score; // null to stop
        std::size_t event = 0;
        Frame frame = 0;
        std::vector<ScoreEvent> chased;    // the bends and controllers as they are by then
        std::vector<ScoreEvent> at_rest{}; // and as a loop starts with them
    };

    [[nodiscard]] bool is_pending() const { return taken_ < freed_ + cues_.size(); }
    void send(Cue cue);
    void take_cues(SoundModule& module);
    void find_beat(SoundModule& module);
    void play_due(SoundModule& module);

    double rate_;
    std::deque<Cue> cues_; // kept until a later one is taken, so that `advance` frees nothing
    moodycamel::ReaderWriterQueue<const Cue*> queue_;
    std::uint64_t freed_ = 0;
    std::atomic<std::uint64_t> taken_ = 0;
    std::atomic<bool> loops_ = false;
    std::atomic<const Score*> score_ = nullptr;
    std::atomic<Frame> frame_ = 0;
    std::atomic<double> wanted_bpm_ = 0; // 0 once it is taken
    const Cue* cue_ = nullptr;           // the last that was taken
    std::size_t event_ = 0;
    std::size_t tempo_change_ = 0; // the next
    double bpm_ = default_bpm;     // for a score without a tempo map
};

} // namespace rondo
