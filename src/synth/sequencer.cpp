#include "synth/sequencer.hpp"

#include <algorithm>
#include <map>

namespace rondo {
namespace {

using Kind = ScoreEvent::Kind;

/// MIDI chase: for each bend and controller that the score moves, its last event before event
/// number `end`, or else its default value.
std::vector<ScoreEvent> chase(const Score& score, std::size_t end) {
    const Controllers resting = resting_controllers();
    std::map<std::tuple<Kind, int, int>, ScoreEvent> latest;
    for (std::size_t n = 0; n < score.events.size(); ++n) {
        ScoreEvent event = score.events[n];
        const std::tuple<Kind, int, int> key{event.kind, event.channel, event.controller};
        if ((event.kind != Kind::bend && event.kind != Kind::controller) ||
            (n >= end && latest.contains(key))) {
            continue;
        }
        if (n >= end) {
            event.value = event.kind == Kind::bend ? 0 : resting.at(event.controller);
        }
        latest[key] = event;
    }
    std::vector<ScoreEvent> settings;
    settings.reserve(latest.size());
    for (const auto& [key, event] : latest) {
        settings.push_back(event);
    }
    return settings;
}

} // namespace

void Sequencer::play(const std::shared_ptr<const Score>& score, double seconds) {
    const auto first = static_cast<std::size_t>(
        std::ranges::lower_bound(score->events, seconds, {}, &ScoreEvent::seconds) -
        score->events.begin());
    send({score, first, frames_in(seconds, rate_), chase(*score, first)});
}

void Sequencer::stop() {
    // The keyboard shares the score's first channel, and must not be left bent.
    if (!cues_.empty() && cues_.back().score) {
        send({nullptr, 0, frames_in(seconds(), rate_), chase(*cues_.back().score, 0)});
    }
}

void Sequencer::send(Cue cue) {
    for (; freed_ + 1 < taken_; ++freed_) {
        cues_.pop_front();
    }
    queue_.enqueue(&cues_.emplace_back(std::move(cue)));
}

std::size_t Sequencer::advance(Synth& synth, std::size_t frames) {
    for (const Cue* cue = nullptr; queue_.try_dequeue(cue); ++taken_) {
        if (score_.exchange(cue->score.get()) != nullptr) {
            synth.all_notes_off();
        }
        for (const ScoreEvent& event : cue->chased) {
            synth.play(event);
        }
        event_ = cue->event;
        frame_ = cue->frame;
    }
    const Score* const score = score_;
    if (score == nullptr) {
        return frames;
    }
    const std::vector<ScoreEvent>& events = score->events;
    const Frame now = frame_;
    for (; event_ < events.size() && frames_in(events[event_].seconds, rate_) <= now; ++event_) {
        synth.play(events[event_]);
    }
    const Frame next =
        frames_in(event_ < events.size() ? events[event_].seconds : score->seconds, rate_);
    if (next > now) {
        frames = std::min<Frame>(frames, next - now);
        frame_ = now + frames;
        return frames;
    }
    const bool wraps = loops_ && now > 0;
    score_ = wraps ? score : nullptr;
    frame_ = event_ = 0;
    return wraps ? 0 : frames;
}

} // namespace rondo
