// Plays a score into a live synth, and can be stopped and moved while it does.
#pragma once

#include "synth/synth.hpp"

#include <readerwriterqueue/readerwriterqueue.h>

#include <atomic>
#include <deque>

namespace rondo {

class Transport {
public:
    explicit Transport(double rate) : rate_(rate) {}

    /// These are for the app's thread. Notes that began before `seconds` are left out.
    void play(std::shared_ptr<const Score> score, double seconds);
    void stop();
    void set_looping(bool loops) { loops_ = loops; }
    [[nodiscard]] bool is_playing() const {
        return is_pending() ? cues_sent_.back().score != nullptr : is_playing_.load();
    }
    [[nodiscard]] double seconds() const;

    /// For the audio thread. Plays what is due, and gives how many of `frames` are to be rendered
    /// before the next call.
    std::size_t advance(Synth& synth, std::size_t frames);

private:
    struct Cue {
        const Score* score = nullptr; // null to stop
        std::size_t event = 0;
        Frame frame = 0;
        const std::vector<ScoreEvent>* settings = nullptr; // the bends and controllers by then
    };
    struct SentCue {
        std::shared_ptr<const Score> score;
        std::vector<ScoreEvent> settings;
        Frame frame = 0;
    };

    [[nodiscard]] bool is_pending() const { return taken_ < forgotten_ + cues_sent_.size(); }
    void send(SentCue sent, std::size_t event);
    void take_cues(Synth& synth);

    double rate_;
    std::deque<SentCue> cues_sent_; // kept until the audio thread has gone on to a later one
    std::uint64_t forgotten_ = 0;
    moodycamel::ReaderWriterQueue<Cue> cues_;
    std::atomic<std::uint64_t> taken_ = 0;
    std::atomic<bool> loops_ = false;
    std::atomic<bool> is_playing_ = false;
    std::atomic<Frame> position_ = 0;
    Cue now_;
};

} // namespace rondo
